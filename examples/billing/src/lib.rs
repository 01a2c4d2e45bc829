//! A library that brings its own translations. It has no instance: the app passes a translator down.

use server_sdk::{Library, Translator, embed, messages};

messages! {
    mod billing {
        /// The first line of a receipt.
        items(count: usize) = "{count, plural, one {# item} other {# items}} on this receipt";
        /// The last line.
        thanks() = "Thank you.";
    }
}

/// The catalogs of this crate, for the app to add.
pub fn translations() -> Library {
    Library::new("billing", embed!("lang"))
}

/// A receipt in the reader's language.
pub fn receipt(t: &Translator, count: usize) -> String {
    format!("{}\n{}", t.t(billing::items(count)), t.t(billing::thanks()))
}
