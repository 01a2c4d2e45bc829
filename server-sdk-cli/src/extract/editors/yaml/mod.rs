//! Edits a YAML catalog in place, so that all that it does not change stays as it is written.

mod read;
pub(in crate::extract) mod write;

use server_sdk::Locale;

use super::all_locales;
use super::braces::Braces;
use super::outline::{Change, Member, Node, Shape};
use super::plan::Refusal;
use super::splice::{Splice, indentation_before, line_start, next_line};
use crate::extract::edits::Edits;
use crate::extract::edits::Texts;

const USUAL_STEP: &str = "  ";

pub(in crate::extract) fn edit(
    text: &str,
    locale: &Locale,
    old: &Texts,
    edits: &mut Edits,
) -> Result<Vec<Splice>, Refusal> {
    let Some(mut root) = read::outline(text)? else {
        let mut root = Node::new(0..0, Shape::Map, Vec::new());
        all_locales::mark_any(&mut root, locale, old, edits)?;
        let lines = write::block(&root.added, "", USUAL_STEP);
        return Ok(vec![Splice::insert_lines(document_end(text), lines)]);
    };
    // `en:` with nothing under it is read as an empty message, but is meant as the place for the keys.
    if let Some(only) = root.locale_root(locale).filter(|only| only.value.span.is_empty())
        && !matches!(edits.get(&only.name), Some(Some(_)))
        && edits.values().any(Option::is_some)
    {
        only.value.shape = Shape::Map;
        edits.insert(only.name.clone(), None);
    }
    all_locales::mark_any(&mut root, locale, old, edits)?;
    let mut writer = Writer { text, step: step(text, &root).unwrap_or(USUAL_STEP), splices: Vec::new() };
    writer.edit_root(&mut root, locale);
    Ok(writer.splices)
}

/// Where a file with no keys takes them: before `...`, if it has that line.
fn document_end(text: &str) -> usize {
    text.split_inclusive('\n').take_while(|line| !line.starts_with("...")).map(str::len).sum()
}

/// One level of indentation, as the file's first group has it.
fn step<'a>(text: &'a str, root: &Node) -> Option<&'a str> {
    root.members.iter().filter(|member| member.value.shape != Shape::List).find_map(|member| {
        let inner = indentation_before(text, member.value.members.first()?.name_span.start)?;
        inner.strip_prefix(indentation_before(text, member.name_span.start)?).filter(|step| !step.is_empty())
    })
}

struct Writer<'a> {
    text: &'a str,
    step: &'a str,
    splices: Vec<Splice>,
}

impl<'a> Writer<'a> {
    fn edit_root(&mut self, root: &mut Node, locale: &Locale) {
        if self.is_flow(root) {
            return if self.is_vacant(root) { self.fill(root, "") } else { self.edit(root, true) };
        }
        let Some(only) = root.locale_root(locale).filter(|only| only.value.shape == Shape::Map) else {
            return self.edit(root, false);
        };
        let catalog = &only.value;
        if self.is_vacant(catalog) {
            return self.fill(catalog, &format!("{}{}", self.indentation(only), self.step));
        }
        // A root key with nothing after it would be read as a message.
        if !self.is_flow(catalog)
            && catalog.added.is_empty()
            && catalog.members.iter().all(Member::is_removed)
        {
            let colon = self.text[only.name_span.end..].find(':').map_or(0, |colon| colon + 1);
            self.splices.push(Splice::insert(only.name_span.end + colon, " {}"));
        }
        self.edit(catalog, false);
    }

    /// Puts a file's first keys in the place of `{}` or of nothing.
    fn fill(&mut self, catalog: &Node, indent: &str) {
        if catalog.added.is_empty() {
            return;
        }
        let (start, end) = (catalog.span.start, catalog.span.end);
        let is_alone = indentation_before(self.text, start).is_some() && self.text[end..].starts_with('\n');
        let start = self.text[..start].trim_end_matches(' ').len();
        self.splices.push(Splice::remove(start..end + usize::from(is_alone)));
        let lines = write::block(&catalog.added, indent, self.step);
        self.splices.push(Splice::insert_lines(next_line(self.text, end), lines));
    }

    fn edit(&mut self, node: &Node, is_in_flow: bool) {
        let is_flow = is_in_flow || self.is_flow(node);
        for member in &node.members {
            match &member.change {
                Change::Remove if is_flow => {}
                Change::Remove => {
                    let start = line_start(self.text, member.name_span.start);
                    self.splices.push(Splice::remove(start..next_line(self.text, member.value.span.end)));
                }
                Change::Write { text, description } => {
                    if let Some(description) = description.as_ref().filter(|_| !is_flow) {
                        self.describe(member, description);
                    }
                    match text {
                        Some(text) => self.replace(&member.value, text),
                        None => self.edit(&member.value, is_flow),
                    }
                }
                Change::Keep => self.edit(&member.value, is_flow),
            }
        }
        if !is_flow {
            self.append(node);
        } else if self.text[node.span.clone()].starts_with('{') {
            let braces = Braces { text: self.text, line_comment: "#", step: self.step };
            self.splices.extend(braces.edit(node, |_| write::flow(&node.added)));
        }
    }

    fn replace(&mut self, value: &Node, text: &str) {
        let written = &self.text[value.span.clone()];
        let space = if written.is_empty() { " " } else { "" };
        // The first line of a block scalar can have a comment after its `|`.
        let header = written.lines().next().filter(|header| header.starts_with(['|', '>']));
        let comment = header.and_then(|header| Some(&header[header.find([' ', '\t'])?..]));
        let new = format!("{space}{}{}", write::quoted(text), comment.unwrap_or_default());
        self.splices.push(Splice::replace(value.span.clone(), new));
    }

    /// Writes a description above its key, unless the comments there have it already.
    fn describe(&mut self, member: &Member, description: &str) {
        let Some(indent) = indentation_before(self.text, member.name_span.start) else { return };
        let (start, comment) = (member.name_span.start - indent.len(), write::comment(description, indent));
        let above = self.text[..start].lines().rev().map(str::trim);
        if !above.take_while(|line| line.starts_with('#')).any(|line| line == comment.trim()) {
            self.splices.push(Splice::insert_lines(start, comment));
        }
    }

    /// New members go after the last one of a block map, and after the comments that are indented under it.
    fn append(&mut self, map: &Node) {
        let Some(last) = map.members.last().filter(|_| !map.added.is_empty()) else { return };
        let (indent, end) = (self.indentation(last), next_line(self.text, last.value.span.end));
        let is_inner_comment = |line: &&str| {
            line.strip_prefix(indent)
                .is_some_and(|rest| rest.starts_with(' ') && rest.trim_start().starts_with('#'))
        };
        let comments: usize =
            self.text[end..].split_inclusive('\n').take_while(is_inner_comment).map(str::len).sum();
        self.splices.push(Splice::insert_lines(end + comments, write::block(&map.added, indent, self.step)));
    }

    fn is_flow(&self, node: &Node) -> bool {
        self.text[node.span.clone()].starts_with(['{', '['])
    }

    fn is_vacant(&self, node: &Node) -> bool {
        matches!(&self.text[node.span.clone()], "" | "{}")
    }

    fn indentation(&self, member: &Member) -> &'a str {
        let line = &self.text[line_start(self.text, member.name_span.start)..];
        &line[..line.len() - line.trim_start_matches(' ').len()]
    }
}
