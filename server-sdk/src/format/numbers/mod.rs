//! Numbers, amounts of money and measures, as a language writes them.

#[cfg(feature = "units")]
mod currency;
mod frame;
mod notation;
pub(in crate::format) mod number;
#[cfg(feature = "units")]
mod relative;
mod rounding;
#[cfg(feature = "units")]
mod unit;
