//! The code's texts, which are ICU, in the dialect of the file.

pub(in crate::extract) mod convert;
pub(in crate::extract) mod meaning;
mod spell;
