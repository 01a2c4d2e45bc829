//! Where in a tree the messages of one locale are: at its root, or under a locale's name as in Rails.

use crate::tag::language;
use crate::tree::{Member, Shape, Tree};
use crate::{FileFormat, Locales, Reading};

/// rust-i18n's mark on a file.
pub(crate) const VERSION: &str = "_version";

/// The version of a file that rust-i18n would read.
pub(crate) fn version<'t>(root: &'t Tree<'_>) -> Option<&'t str> {
    root.text_of(VERSION).filter(|version| matches!(*version, "1" | "2"))
}

/// The branch that holds the locale's messages, if the file's outermost keys are locales.
pub(crate) fn rooted<'a>(root: &Tree<'a>, reading: &Reading<'_>) -> Option<Tree<'a>> {
    let tag = |(name, tree): &Member<'_>| {
        let can_be_root =
            tree.text().is_none_or(str::is_empty) && !reading.conventions.groups.contains(&**name);
        reading.locales.registered(name).filter(|_| can_be_root)
    };
    let members: Vec<_> = root.members().iter().filter(|(name, _)| !name.starts_with("@@")).collect();
    let is_yaml = reading.format == FileFormat::Yaml;
    let own: Vec<Member<'a>> = match members[..] {
        [only] if is_yaml || only.1.is_branch() => {
            tag(only).filter(|tag| language(tag) == language(reading.locale))?;
            return Some(if only.1.is_branch() { only.1.clone() } else { branch(root, Vec::new()) });
        }
        _ if is_yaml => {
            let tags: Vec<String> = members.iter().map(|member| tag(member)).collect::<Option<_>>()?;
            tags.iter().find(|tag| *tag == reading.locale)?;
            let own = members.iter().zip(&tags).filter(|(_, tag)| *tag == reading.locale).take(8);
            own.flat_map(|((_, tree), _)| tree.members()).cloned().collect()
        }
        _ => return None,
    };
    Some(branch(root, own))
}

pub(crate) fn branch<'a>(place: &Tree<'_>, members: Vec<Member<'a>>) -> Tree<'a> {
    Tree { span: place.span.clone(), shape: Shape::Branch(members.into()) }
}

/// The outermost keys that could be taken for a root, as `id` and `it` could.
pub(crate) fn groups(root: &Tree<'_>, locales: &dyn Locales) -> Vec<String> {
    let short = root.members().iter().filter(|(name, tree)| tree.is_branch() && name.len() <= 3);
    short.filter(|(name, _)| locales.registered(name).is_some()).map(|(name, _)| name.to_string()).collect()
}
