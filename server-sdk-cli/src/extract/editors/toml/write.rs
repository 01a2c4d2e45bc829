//! New TOML. Every text is a basic string, whose escapes are those of YAML's double quotes.

use crate::extract::editors::outline::Additions;
pub(super) use crate::extract::editors::yaml::write::{comment, quoted};
use crate::extract::edits::Wanted;
use crate::portable::Nested;

/// Pairs as whole lines, each starting with `lead`. Groups become dotted keys, or without `has_groups` are left out.
pub(super) fn pairs(members: &Additions, indent: &str, lead: &str, has_groups: bool) -> String {
    let pair = |(key, nested): (&String, &Nested<Wanted>)| match nested {
        Nested::Branch(inner) if has_groups => pairs(inner, indent, &format!("{lead}{}.", name(key)), true),
        Nested::Branch(_) => String::new(),
        Nested::Leaf(Wanted { text, description, .. }) => {
            let comment = description.as_deref().map(|text| comment(text, indent)).unwrap_or_default();
            format!("{comment}{indent}{lead}{} = {}\n", name(key), quoted(text))
        }
    };
    members.iter().map(pair).collect()
}

/// A section for each group among `members`, and for each group in those. `lead` is the path to them.
pub(super) fn sections(members: &Additions, lead: &str, all: &mut Vec<String>) {
    for (key, nested) in members {
        let Nested::Branch(inner) = nested else { continue };
        let path = format!("{lead}{}", name(key));
        all.extend(section(inner, &path));
        sections(inner, &format!("{path}."), all);
    }
}

/// The texts among `members` under a header, if there are any.
pub(super) fn section(members: &Additions, path: &str) -> Option<String> {
    let pairs = pairs(members, "", "", false);
    (!pairs.is_empty()).then(|| format!("[{path}]\n{pairs}"))
}

/// Members of an inline table.
pub(super) fn inline(members: &Additions) -> Vec<String> {
    (members.iter())
        .map(|(key, nested)| match nested {
            Nested::Leaf(wanted) => format!("{} = {}", name(key), quoted(&wanted.text)),
            Nested::Branch(inner) => format!("{} = {{ {} }}", name(key), inline(inner).join(", ")),
        })
        .collect()
}

/// Each name with a dot after it.
pub(super) fn lead(path: &[String]) -> String {
    path.iter().map(|key| name(key) + ".").collect()
}

fn name(key: &str) -> String {
    let is_bare =
        !key.is_empty() && key.chars().all(|next| next.is_ascii_alphanumeric() || "_-".contains(next));
    if is_bare { key.to_owned() } else { quoted(key) }
}
