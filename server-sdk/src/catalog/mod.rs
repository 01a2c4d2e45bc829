//! The compiled messages of one file. `server-sdk-catalog` reads the file, and this keeps what it gives.

mod lookup;
mod table;

pub(crate) use lookup::{Catalog, External};
