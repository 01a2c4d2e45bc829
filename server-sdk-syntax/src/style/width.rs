//! How long the words of a style are.

/// The length of the words in a list, a unit or a distance in time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Width {
    /// `in 3 months`
    #[default]
    Long,
    /// `in 3 mo.`
    Short,
    /// `in 3mo`
    Narrow,
}
