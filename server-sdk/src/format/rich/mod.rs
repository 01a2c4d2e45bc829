//! Text with tags in it: read into a tree, and written as HTML.

pub(super) mod html;
pub(super) mod tree;
