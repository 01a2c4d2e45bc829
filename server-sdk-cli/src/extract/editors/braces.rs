//! Adds and removes members between `{` and `}`, in a JSON object or a YAML flow map.

use super::outline::{Member, Node};
use super::splice::{Splice, indentation_before, next_line};

pub(super) struct Braces<'a> {
    pub(super) text: &'a str,
    /// What starts a comment that runs to the end of its line.
    pub(super) line_comment: &'static str,
    /// One level of indentation.
    pub(super) step: &'a str,
}

impl Braces<'_> {
    /// `added` writes the new members. It gets their indentation if each is to have its own line.
    pub(super) fn edit(&self, map: &Node, added: impl FnOnce(Option<&str>) -> Vec<String>) -> Vec<Splice> {
        let last_kept = map.members.iter().rposition(|member| !member.is_removed());
        let mut splices: Vec<Splice> = (map.members.iter().enumerate())
            .filter(|(_, member)| member.is_removed())
            .flat_map(|(index, member)| self.remove(member, Some(index) < last_kept))
            .collect();

        let close = map.span.end.saturating_sub(1);
        let outer = indentation_before(self.text, close);
        let indent = outer.map(|outer| {
            let mut own = map.members.iter().map(|one| indentation_before(self.text, one.name_span.start));
            own.find_map(|indent| indent).map_or_else(|| format!("{outer}{}", self.step), str::to_owned)
        });
        let added = added(indent.as_deref());
        let has_trailing_comma = map.members.last().is_some_and(|last| self.comma_after(last).is_some());
        let last_kept = last_kept.map(|index| &map.members[index]);
        let comma = last_kept.and_then(|last| self.comma_after(last));
        if added.is_empty() {
            splices.extend(comma.filter(|_| !has_trailing_comma).map(|at| Splice::remove(at..at + 1)));
            return splices;
        }

        let end = last_kept.map_or(map.span.start + 1, |last| last.value.span.end);
        if last_kept.is_some() && comma.is_none() {
            splices.push(Splice::insert(end, ","));
        }
        let trailing = if has_trailing_comma { "," } else { "" };
        splices.push(match outer.zip(indent) {
            Some((outer, indent)) => {
                let lines = added.join(&format!(",\n{indent}"));
                Splice::insert(close - outer.len(), format!("{indent}{lines}{trailing}\n"))
            }
            None => {
                let is_padded = last_kept.is_some() || self.text[end..].starts_with(' ');
                let space = if is_padded { " " } else { "" };
                Splice::insert(
                    comma.map_or(end, |at| at + 1),
                    format!("{space}{}{trailing}", added.join(", ")),
                )
            }
        });
        splices
    }

    /// Removes a member with its comma, and its lines if it has them to itself.
    fn remove(&self, member: &Member, is_followed: bool) -> Vec<Splice> {
        let (text, start, end) = (self.text, member.name_span.start, member.value.span.end);
        let after_spaces = |at: usize| text.len() - text[at..].trim_start_matches([' ', '\t']).len();
        let comma = self.comma_after(member);
        let end = comma.filter(|&at| at == after_spaces(end)).map_or(end, |at| at + 1);
        let rest = &text[after_spaces(end)..];
        let ends_line = rest.starts_with('\n') || rest.starts_with(self.line_comment);
        let range = match indentation_before(text, start) {
            Some(indent) if ends_line => start - indent.len()..next_line(text, end),
            None if ends_line || !is_followed => text[..start].trim_end_matches([' ', '\t']).len()..end,
            _ => start..after_spaces(end),
        };
        [range].into_iter().chain(comma.map(|at| at..at + 1)).map(Splice::remove).collect()
    }

    fn comma_after(&self, member: &Member) -> Option<usize> {
        let mut rest = &self.text[member.value.span.end..];
        loop {
            rest = rest.trim_start();
            rest = match rest.strip_prefix("/*") {
                Some(comment) => comment.split_once("*/")?.1,
                None if rest.starts_with(self.line_comment) => rest.split_once('\n')?.1,
                None => return rest.starts_with(',').then(|| self.text.len() - rest.len()),
            };
        }
    }
}
