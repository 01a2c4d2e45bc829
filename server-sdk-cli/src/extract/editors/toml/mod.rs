//! Edits a TOML catalog in place, whether its groups are sections, dotted keys or inline tables.

mod read;
mod write;

use std::collections::{HashMap, HashSet};

use server_sdk::Locale;

use self::read::Section;
use super::all_locales;
use super::braces::Braces;
use super::outline::{Change, Member, Node, Shape};
use super::plan::Refusal;
use super::splice::{Splice, blank_line_before, line_start, lines_above, next_line};
use crate::extract::edits::{Edits, Texts};

pub(in crate::extract) fn edit(
    text: &str,
    locale: &Locale,
    old: &Texts,
    edits: &mut Edits,
) -> Result<Vec<Splice>, Refusal> {
    let mut root = read::outline(text)?;
    all_locales::mark_any(&mut root, locale, old, edits)?;
    let sections = read::sections(text);
    let mut writer = Writer {
        text,
        sections: &sections,
        by_path: sections.iter().map(|section| (&*section.path, section)).collect(),
        removed: HashSet::new(),
        splices: Vec::new(),
        new_sections: Vec::new(),
    };
    writer.edit_table(&root, &mut Vec::new());
    Ok(writer.finish())
}

struct Writer<'a> {
    text: &'a str,
    sections: &'a [Section],
    by_path: HashMap<&'a [String], &'a Section>,
    /// The paths of the tables that go.
    removed: HashSet<Vec<String>>,
    splices: Vec<Splice>,
    /// They follow any pair that is added at the same place, which would otherwise land in them.
    new_sections: Vec<(usize, String)>,
}

impl<'a> Writer<'a> {
    fn finish(mut self) -> Vec<Splice> {
        for Section { path, header, end } in self.sections {
            if (1..=path.len()).any(|length| self.removed.contains(&path[..length])) {
                self.splices.push(Splice::remove(blank_line_before(self.text, header.start)..*end));
            }
        }
        let mut is_first = self.text.is_empty() && self.splices.is_empty();
        for (at, section) in self.new_sections {
            let gap = if std::mem::take(&mut is_first) { "" } else { "\n" };
            self.splices.push(Splice::insert_lines(at, format!("{gap}{section}")));
        }
        self.splices
    }

    /// A table that is not in braces, or a list of such tables.
    fn edit_table(&mut self, table: &Node, path: &mut Vec<String>) {
        for member in &table.members {
            path.push(member.name.clone());
            match &member.change {
                Change::Remove => {
                    self.removed.insert(path.clone());
                    self.remove_pairs(member);
                }
                _ if !self.is_value(&member.value) => self.edit_table(&member.value, path),
                Change::Write { description: Some(description), .. } => {
                    self.describe(member, description);
                    self.edit_value(member);
                }
                _ => self.edit_value(member),
            }
            path.pop();
        }
        if !table.added.is_empty() {
            self.add(table, path);
        }
    }

    fn edit_value(&mut self, Member { value, change, .. }: &Member) {
        if let Change::Write { text: Some(text), .. } = change {
            return self.splices.push(Splice::replace(value.span.clone(), write::quoted(text)));
        }
        value.members.iter().filter(|inner| !inner.is_removed()).for_each(|inner| self.edit_value(inner));
        if self.text[value.span.clone()].starts_with('{') {
            let braces = Braces { text: self.text, line_comment: "#", step: "  " };
            self.splices.extend(braces.edit(value, |_| write::inline(&value.added)));
        }
    }

    fn remove_pairs(&mut self, Member { name_span, value, .. }: &Member) {
        if self.is_value(value) {
            let lines = line_start(self.text, name_span.start)..next_line(self.text, value.span.end);
            self.splices.push(Splice::remove(lines));
        } else {
            value.members.iter().for_each(|inner| self.remove_pairs(inner));
        }
    }

    /// Writes a description above its key, unless the comments there have it already.
    fn describe(&mut self, member: &Member, description: &str) {
        let start = line_start(self.text, member.name_span.start);
        let comment = write::comment(description, self.indentation(start));
        if !self.text[self.comments_above(start)..start].contains(comment.trim_start()) {
            self.splices.push(Splice::insert(start, comment));
        }
    }

    fn add(&mut self, table: &Node, path: &[String]) {
        let own_pairs =
            || table.members.iter().filter_map(|member| self.last_pair(&member.value, path.len()));
        let has_dots = table.members.iter().any(|member| {
            !self.is_value(&member.value) && self.last_pair(&member.value, path.len()).is_some()
        });
        let (lead, mut sections) = (write::lead(path), Vec::new());
        let mut is_dotted = false;
        match (own_pairs().max(), self.by_path.get(path)) {
            (Some((end, start)), _) => {
                let within = path.get(self.section_at(start).path.len()..).unwrap_or_default();
                is_dotted = has_dots || !within.is_empty();
                let pairs =
                    write::pairs(&table.added, self.indentation(start), &write::lead(within), is_dotted);
                self.splices.extend(
                    (!pairs.is_empty()).then(|| Splice::insert_lines(next_line(self.text, end), pairs)),
                );
            }
            (None, Some(section)) => self.add_first_pairs(section, write::pairs(&table.added, "", "", false)),
            (None, None) => sections.extend(write::section(&table.added, lead.trim_end_matches('.'))),
        }
        if !is_dotted {
            write::sections(&table.added, &lead, &mut sections);
        }
        let at = if path.is_empty() {
            self.text.len()
        } else {
            self.section_at(table.span.end.saturating_sub(1)).end
        };
        self.new_sections.extend(sections.into_iter().map(|section| (at, section)));
    }

    /// Pairs at the top of a file go before its first header and the comments on that.
    fn add_first_pairs(&mut self, section: &Section, pairs: String) {
        self.splices.push(match self.sections.get(1) {
            _ if pairs.is_empty() => return,
            _ if !section.path.is_empty() => Splice::insert_lines(section.end, pairs),
            Some(first) => Splice::insert_lines(self.comments_above(first.header.start), pairs + "\n"),
            None => Splice::insert_lines(self.text.len(), pairs),
        });
    }

    /// The end and the start of the last value in `node` whose section has a path of at most `depth` names.
    fn last_pair(&self, node: &Node, depth: usize) -> Option<(usize, usize)> {
        if self.is_value(node) {
            return (self.section_at(node.span.start).path.len() <= depth)
                .then_some((node.span.end, node.span.start));
        }
        node.members.iter().filter_map(|member| self.last_pair(&member.value, depth)).max()
    }

    /// Whether it stands to the right of an `=`.
    fn is_value(&self, node: &Node) -> bool {
        let start = node.span.start;
        matches!(node.shape, Shape::Text(_))
            || self.text[start..].starts_with(['{', '[']) && !self.section_at(start).header.contains(&start)
    }

    fn section_at(&self, at: usize) -> &'a Section {
        &self.sections[self.sections.partition_point(|section| section.header.start <= at).saturating_sub(1)]
    }

    fn comments_above(&self, at: usize) -> usize {
        lines_above(self.text, at, |line| line.trim_start().starts_with('#'))
    }

    fn indentation(&self, at: usize) -> &'a str {
        let line = &self.text[line_start(self.text, at)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }
}
