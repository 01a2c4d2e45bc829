//! Gettext's `Plural-Forms` formula.

#![no_main]

use server_sdk_syntax::gettext::PluralForms;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(forms) = PluralForms::parse(&format!("nplurals=3; plural={text}")) {
        for count in [0, 1, 2, 11, u64::MAX] {
            std::hint::black_box(forms.index(count));
        }
    }
});
