//! `embed!("folder")`: the catalogs of a folder, as bytes in the binary.

use std::env;
use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;
use server_sdk_catalog::{FileFormat, Walk, walk};
use syn::LitStr;

pub(crate) fn expand(folder: &LitStr) -> syn::Result<TokenStream> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(folder.value());
    let refuse = |cause: &dyn std::fmt::Display| {
        let advice = "the path starts at the folder of Cargo.toml";
        syn::Error::new(folder.span(), format!("cannot embed {:?}: {cause}; {advice}", folder.value()))
    };
    let Walk { files, unopened } = walk(&root).map_err(|error| refuse(&error))?;
    if let Some((path, error)) = unopened.first() {
        return Err(refuse(&format_args!("cannot open {path}: {error}")));
    }
    let mut files: Vec<String> =
        files.into_iter().map(|(path, _)| path).filter(|path| FileFormat::of(path).is_some()).collect();
    if files.is_empty() {
        return Err(refuse(&"it holds no catalog"));
    }
    files.sort();
    let entries = files.iter().map(|name| {
        let path = root.join(name).display().to_string();
        quote!((#name, ::core::include_bytes!(#path)))
    });
    let origin = root.display().to_string();
    Ok(quote! {
        ::server_sdk::source::Embedded::new(&[#(#entries),*])
            .compiled_from(if ::core::cfg!(debug_assertions) { ::core::option::Option::Some(#origin) } else { ::core::option::Option::None })
    })
}
