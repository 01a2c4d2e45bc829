//! A message with no plural and no format needs no tree. It is stored as segments of its source, each either text
//! to copy or the name of an argument, which takes less memory and is quicker to write.

use std::ops::Range;

use server_sdk_syntax::ast::{Format, Kind, Node, Operand, Placeholder};

use crate::format::Args;

/// A stretch of a message's source: text to copy, or the name of an argument.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    start: u16,
    end: u16,
    pub(super) is_argument: bool,
}

impl Segment {
    /// The segment that stands for `node`, if `source` holds its text or its name as it is.
    pub(crate) fn of(node: &Node, source: &str) -> Option<Self> {
        let (wanted, is_argument) = match &node.kind {
            Kind::Text(text) => (text, false),
            Kind::Placeholder(placeholder) => match &**placeholder {
                Placeholder { operand: Operand::Argument(name), format: Format::Plain } => (name, true),
                _ => return None,
            },
            _ => return None,
        };
        let start = node.span().start + source.get(node.span())?.find(&**wanted)?;
        Some(Self {
            start: start.try_into().ok()?,
            end: (start + wanted.len()).try_into().ok()?,
            is_argument,
        })
    }

    /// Appends a message, unless an argument is missing or needs a language, or it would be longer than `limit`.
    /// Returns whether it did.
    #[inline]
    pub(crate) fn join(
        text: &mut String,
        source: &str,
        segments: &[Self],
        args: &Args<'_>,
        limit: usize,
    ) -> bool {
        let start = text.len();
        let is_written = segments.iter().all(|segment| {
            let piece = &source[segment.range()];
            if !segment.is_argument {
                text.push_str(piece);
            } else if !args.get(piece).is_some_and(|value| value.write_plain(text)) {
                return false;
            }
            text.len() - start <= limit
        });
        if !is_written {
            text.truncate(start);
        }
        is_written
    }

    #[inline]
    pub(super) fn range(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }
}
