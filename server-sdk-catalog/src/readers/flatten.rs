//! A tree becomes entries with dotted keys. Its dialect is recognised first, since that says what a group is.

use std::collections::{HashMap, HashSet};

use server_sdk_syntax::percent::symbol;
use server_sdk_syntax::table::CATEGORIES;

use super::roots::{self, VERSION};
use super::translations::Translations;
use crate::dialects::arb;
use crate::dialects::evidence::Evidence;
use crate::documents::foreign;
use crate::tree::{self, Shape, Tree};
use crate::{Content, Diagnostic, DiagnosticKind, Dialect, Document, Entry, FileFormat, Reading, Role};

/// What FormatJS writes of a message.
const DESCRIPTOR: [&str; 9] =
    ["defaultMessage", "description", "id", "file", "start", "end", "line", "col", "meta"];
/// What go-i18n allows in a message.
const GO_MEMBERS: [&str; 12] = [
    "id",
    "description",
    "hash",
    "leftDelim",
    "rightDelim",
    "translation",
    "zero",
    "one",
    "two",
    "few",
    "many",
    "other",
];

pub(crate) fn document(root: &Tree<'_>, text: &str, reading: &Reading<'_>) -> Result<Document, Diagnostic> {
    if !root.is_branch() {
        return Err(Diagnostic::syntax(root.span.clone(), "expected a map of keys to messages"));
    }
    if roots::version(root) == Some("2") {
        return Ok(Translations::of(root, text.len())?.document(reading));
    }
    let (go_list, rooted) = (go_list(root), roots::rooted(root, reading));
    let messages = go_list.as_ref().or(rooted.as_ref()).unwrap_or(root);
    let mut evidence = Evidence::new(reading.locale);
    evidence.declared =
        root.text_of("@@syntax").and_then(Dialect::named).or(go_list.is_some().then_some(Dialect::GoI18n));
    evidence.hinted = match (roots::version(root), &rooted) {
        (Some(_), _) => Some(Dialect::RustI18n),
        (None, Some(_)) if reading.format == FileFormat::Yaml => Some(Dialect::Rails),
        _ => None,
    };
    evidence.groups = if rooted.is_none() { roots::groups(root, reading.locales) } else { Vec::new() };
    evidence.styles = arb::styles(root);
    let mut texts = 0;
    tree::walk(messages, text.len(), &mut |key, tree| {
        let is_go_message = tree.member("other").is_some() && tree.has_only(&GO_MEMBERS);
        if is_go_message && tree.member("hash").is_some() {
            evidence.hinted = Some(Dialect::GoI18n);
        }
        let descriptor = tree.text_of("defaultMessage");
        tree.text().or(descriptor).into_iter().for_each(|text| evidence.add(key, text));
        texts += usize::from(tree.text().or(descriptor).is_some());
        descriptor.is_none()
    })?;

    let declared = reading.dialect.or(evidence.declared);
    let dialect = declared.unwrap_or_else(|| match evidence.dialect(reading.conventions) {
        dialect if reading.format != FileFormat::Arb || !dialect.is_like_icu() => dialect,
        _ if arb::uses_escaping(text) => Dialect::Icu,
        _ => Dialect::Flutter,
    });
    let listed = root.member("@@syntaxes").map_or(&[][..], Tree::members).iter();
    let mut flat = Flat {
        document: Document { dialect, is_declared: declared.is_some(), ..Document::default() },
        evidence: &evidence,
        exceptions: listed.filter_map(|(key, name)| Some((&**key, Dialect::named(name.text()?)?))).collect(),
        reading,
        text,
        branches: HashSet::new(),
    };
    flat.document.entries.reserve_exact(texts);
    let has_mark = roots::version(root).is_some() && dialect == Dialect::RustI18n;
    tree::walk(messages, text.len(), &mut |key, tree| !(has_mark && key == VERSION) && flat.take(key, tree))?;
    let mut document = flat.document;
    document.diagnostics.extend(misnamed(root));
    if declared.is_none() && dialect.is_like_icu() {
        let has_placeholders = dialect != Dialect::Unknown || reading.conventions.dialect != Dialect::Unknown;
        document.diagnostics.extend(foreign::find(&document.entries, has_placeholders));
    }
    Ok(Document { evidence, ..document })
}

/// Says so if `@@syntax` names no dialect, since the guess that takes its place could be a misreading.
fn misnamed(root: &Tree<'_>) -> Option<Diagnostic> {
    let name = root.member("@@syntax").filter(|name| name.text().and_then(Dialect::named).is_none())?;
    let message = format!(
        "this is not the name of a syntax; use one of {}",
        Dialect::names().collect::<Vec<_>>().join(", ")
    );
    Some(Diagnostic::syntax(name.span.clone(), message).of("@@syntax"))
}

/// go-i18n's first format, `[{"id": …, "translation": …}]`, as a map.
fn go_list<'a>(root: &Tree<'a>) -> Option<Tree<'a>> {
    root.members().first().filter(|(name, _)| name == "0")?;
    let message = |(_, item): &tree::Member<'a>| {
        let Shape::Text(id) = &item.member("id")?.shape else { return None };
        item.has_only(&GO_MEMBERS).then(|| (id.clone(), item.member("translation").unwrap_or(item).clone()))
    };
    Some(roots::branch(root, root.members().iter().map(message).collect::<Option<_>>()?))
}

struct Flat<'f> {
    document: Document,
    evidence: &'f Evidence,
    /// The messages that `@@syntaxes` gives another dialect than the file's.
    exceptions: HashMap<&'f str, Dialect>,
    reading: &'f Reading<'f>,
    text: &'f str,
    /// The keys of the groups so far.
    branches: HashSet<String>,
}

impl Flat<'_> {
    /// Takes one value. Returns whether its members are values of their own.
    fn take(&mut self, key: &str, tree: &Tree<'_>) -> bool {
        match &tree.shape {
            Shape::Text(text) => self.push(key, text, tree, Role::Message),
            Shape::Mistake(why) => {
                self.document.diagnostics.push(Diagnostic::syntax(tree.span.clone(), why).of(key))
            }
            Shape::Branch(_) => return self.take_group(key, tree),
        }
        false
    }

    fn take_group(&mut self, key: &str, group: &Tree<'_>) -> bool {
        if let Some(message) = group.member("defaultMessage").filter(|message| message.text().is_some()) {
            self.take(key, message);
            return !group.has_only(&DESCRIPTOR);
        }
        if !self.branches.insert(key.to_owned()) {
            let message = "duplicate key; the two are merged here, but other tools drop the first";
            self.document
                .diagnostics
                .push(Diagnostic::new(DiagnosticKind::Duplicate, group.span.clone(), message).of(key));
        }
        // Chrome's, Transifex's and Crowdin's way to put a note beside a text.
        let annotated = ["message", "string"].into_iter().find_map(|name| group.member(name));
        if let Some(message) = annotated.filter(|_| {
            group.has_only(&[
                "message",
                "string",
                "description",
                "context",
                "developer_comment",
                "placeholders",
            ])
        }) && let Some(text) = message.text()
        {
            self.push(key, text, message, Role::Implied);
        }
        !self.take_table(key, group)
    }

    /// Takes a plural table, if `group` is one. Returns whether it is nothing else.
    fn take_table(&mut self, key: &str, group: &Tree<'_>) -> bool {
        let dialect = self.document.dialect;
        let is_go = dialect == Dialect::GoI18n && group.has_only(&GO_MEMBERS);
        let is_form = |name: &str| CATEGORIES.contains(&name) || !is_go && matches!(name, "0" | "1");
        let has = |name| group.member(name).is_some();
        let is_table = is_go
            || (has("other") || has("one") && has("many"))
                && (group.has_only(&GO_MEMBERS) || group.members().iter().all(|(name, _)| is_form(name)));
        if !is_table
            || group.members().len() > GO_MEMBERS.len()
            || group.members().iter().any(|(_, form)| form.text().is_none())
        {
            return false;
        }
        let forms = group.members().iter().map(|(name, form)| (name.to_ascii_lowercase(), form));
        let forms: Vec<_> = forms
            .filter(|(name, _)| is_form(name))
            .map(|(name, form)| (name, form.text().unwrap_or_default(), form))
            .collect();
        if let Some((_, delimiter)) =
            group.members().iter().find(|(name, _)| is_go && name.eq_ignore_ascii_case("leftDelim"))
        {
            let message = "go-i18n's leftDelim and rightDelim are not read; write {{.Name}}";
            self.document
                .diagnostics
                .push(Diagnostic::new(DiagnosticKind::Foreign, delimiter.span.clone(), message).of(key));
            return true;
        }
        let Some((_, text, shown)) =
            forms.iter().filter(|(_, text, _)| !text.is_empty()).max_by_key(|(name, ..)| name == "other")
        else {
            return false;
        };
        let counts = forms.iter().any(|(_, text, _)| text.contains("count}") || text.contains("%d"));
        let is_only_forms = forms.len() == group.members().len();
        let is_certain = is_go || is_only_forms && (counts || dialect == Dialect::Rails && forms.len() > 1);
        let filled = forms.iter().filter(|(_, text, _)| !text.is_empty());
        let table = filled.map(|(name, text, _)| {
            (name.clone(), (*text).to_owned(), self.dialect_of(&format!("{key}.{name}"), text))
        });
        self.document.entries.push(Entry {
            role: if is_certain { Role::Message } else { Role::Implied },
            content: Content::Table(table.collect()),
            ..Entry::new(key, text, shown.span.clone(), dialect)
        });
        for (name, text, form) in forms.iter().filter(|_| is_certain) {
            self.push(&format!("{key}.{name}"), text, form, Role::Form);
        }
        is_certain
    }

    fn dialect_of(&self, key: &str, text: &str) -> Dialect {
        let Document { dialect, is_declared, .. } = self.document;
        let recognised =
            || self.evidence.exception(key, text, dialect, self.reading.conventions).filter(|_| !is_declared);
        self.exceptions.get(key).copied().or_else(recognised).unwrap_or(dialect)
    }

    fn push(&mut self, key: &str, text: &str, tree: &Tree<'_>, role: Role) {
        let mut entry =
            Entry { role, ..Entry::new(key, text, tree.span.clone(), self.dialect_of(key, text)) };
        if entry.dialect == Dialect::Rails && symbol(text).is_some() {
            // In quotes it is a string, and in a list it is data, such as the order of a date's fields.
            let is_quoted = self.reading.format == FileFormat::Yaml
                && self.text.as_bytes().get(tree.span.start) != Some(&b':');
            if is_quoted || key.rsplit('.').next().is_some_and(|last| last.parse::<usize>().is_ok()) {
                entry.dialect = Dialect::RustI18n;
            }
        }
        let styles = self.evidence.styles.get(key).or(self.reading.conventions.styles.get(key));
        match styles
            .filter(|_| self.reading.format == FileFormat::Arb)
            .map(|styles| arb::restyle(text, styles))
        {
            Some(Ok(restyled)) => entry.content = Content::Restyled(restyled),
            Some(Err(format)) => {
                let message = format!(
                    "Flutter's format {format:?} is not read, so its value is shown as it is; name a currency, or use a \
                     standard date format such as yMMMd"
                );
                self.document
                    .diagnostics
                    .push(Diagnostic::new(DiagnosticKind::Unsupported, tree.span.clone(), message).of(key));
            }
            None => {}
        }
        self.document.entries.push(entry);
    }
}
