//! What the fuzz targets assert beyond "no panic".

use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::{SyntaxError, usage};

/// Every span of a parse lies within `text`, on the boundaries of characters.
pub fn check_spans(text: &str, parsed: Result<Pattern, SyntaxError>) {
    match parsed {
        Ok(pattern) => usage::walk(&pattern, &mut |node| assert!(text.get(node.span()).is_some())),
        Err(error) => assert!(text.get(error.span).is_some()),
    }
}
