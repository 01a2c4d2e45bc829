//! Reads which files of a crate name items of which others.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use crate::tokens::{is_word, tokens};

/// A path from the crate's root, which is itself the empty one.
pub(crate) type Module = Vec<String>;

/// One file's use of another. A file goes by the path of its module.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Import {
    pub(crate) from: Module,
    pub(crate) to: Module,
    /// Whether `to` only re-exports the item. The file that defines it has an import of its own.
    pub(crate) is_relayed: bool,
}

#[derive(Default)]
pub(crate) struct Crate {
    /// Each module, and the file that holds it.
    files: BTreeMap<Module, Module>,
    /// Each name that a `use` gives, with the module that it stands in and the path that it names.
    aliases: BTreeMap<Module, (Module, Vec<String>)>,
    /// Each path in the code, with the module that it stands in.
    paths: Vec<(Module, Vec<String>)>,
    /// The name of `extern crate self as …`.
    own_name: Option<String>,
}

impl Crate {
    /// Reads the crate whose `lib.rs` or `main.rs` is in this folder.
    pub(crate) fn read(root: &Path) -> Self {
        let mut read = Self::default();
        let file = ["lib.rs", "main.rs"].map(|name| root.join(name)).into_iter().find(|file| file.exists());
        read.read_file(root, &file.unwrap(), &[]);
        read
    }

    pub(crate) fn files(&self) -> BTreeSet<&Module> {
        self.files.values().collect()
    }

    pub(crate) fn imports(&self) -> BTreeSet<Import> {
        let mut imports = BTreeSet::new();
        for (module, path) in &self.paths {
            let mut relays = Vec::new();
            let end = self.resolve(module, path, &mut relays);
            let reached = relays.into_iter().map(|to| (to, true)).chain(end.map(|to| (to, false)));
            imports.extend(reached.map(|(to, is_relayed)| Import {
                from: self.files[module].clone(),
                to: self.files[&to].clone(),
                is_relayed,
            }));
        }
        imports.retain(|import| import.from != import.to);
        imports
    }

    fn read_file(&mut self, root: &Path, path: &Path, file: &[String]) {
        let text = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let all = tokens(&text);
        let (mut rest, mut module) = (&all[..], file.to_vec());
        // For each open brace, whether it is a module's.
        let mut braces = Vec::new();
        self.files.insert(module.clone(), file.to_vec());
        while let [first, after @ ..] = rest {
            rest = match rest {
                ["#", "[", "path", "=", name, "]", after @ ..] => {
                    let after = &after[after.iter().position(|token| *token == "mod").unwrap() + 1..];
                    let own = path.with_file_name(name.trim_matches('"'));
                    self.read_file(root, &own, &child(&module, after[0]));
                    after
                }
                ["mod", name, ";", after @ ..] => {
                    let inner = child(&module, name);
                    let folder = root.join(inner.join("/"));
                    let own = Some(folder.join("mod.rs")).filter(|own| own.exists());
                    self.read_file(root, &own.unwrap_or(folder.with_extension("rs")), &inner);
                    after
                }
                ["mod", name, "{", after @ ..] => {
                    module = child(&module, name);
                    self.files.insert(module.clone(), file.to_vec());
                    braces.push(true);
                    after
                }
                ["{", ..] => {
                    braces.push(false);
                    after
                }
                ["}", ..] => {
                    module.truncate(module.len() - usize::from(braces.pop().unwrap()));
                    after
                }
                ["extern", "crate", "self", "as", name, after @ ..] => {
                    self.own_name = Some((*name).to_owned());
                    after
                }
                ["macro_export", "]", after @ ..] => {
                    let name = after[after.iter().position(|token| *token == "macro_rules").unwrap() + 2];
                    let path = vec!["self".to_owned(), name.to_owned()];
                    self.aliases.insert(child(&[], name), (module.clone(), path));
                    after
                }
                ["pub", "(", "in", after @ ..] => {
                    &after[after.iter().position(|token| *token == ")").unwrap()..]
                }
                ["use", ..] => self.read_path(&module, Vec::new(), after, true),
                // The paths in generated code are those of the crate that gets it.
                ["quote" | "quote_spanned", "!", after @ ..] => after_group(after),
                // A macro's body runs in the module that calls it.
                ["$", "crate", "::", _, after @ ..] => after,
                [_, "::", ..] if is_word(first) => self.read_path(&module, Vec::new(), rest, false),
                _ => after,
            };
        }
    }

    /// Reads a path or the tree of a `use`, and returns the tokens after it.
    fn read_path<'t, 's>(
        &mut self,
        module: &[String],
        mut path: Vec<String>,
        mut rest: &'t [&'s str],
        is_use: bool,
    ) -> &'t [&'s str] {
        while let [word, "::", after @ ..] = rest
            && is_word(word)
        {
            path.push((*word).to_owned());
            rest = after;
        }
        match rest {
            ["{", ..] if is_use => {
                while rest[0] != "}" {
                    rest = self.read_path(module, path.clone(), &rest[1..], true);
                }
                return &rest[1..];
            }
            ["::", after @ ..] if is_use => return self.read_path(module, child(&path, "::"), after, true),
            ["$", "crate", "::", after @ ..] => {
                return self.read_path(module, child(&path, "$"), after, is_use);
            }
            ["self" | "*", after @ ..] => rest = after,
            [word, after @ ..] if is_word(word) => (path, rest) = (child(&path, word), after),
            _ if is_use => return rest,
            // The path ends in a turbofish.
            _ => {}
        }
        if is_use {
            let mut name = path.last().map_or("self", String::as_str);
            if let ["as", other, after @ ..] = rest {
                (name, rest) = (other, after);
            }
            // `use anyhow::anyhow` names something outside, and would otherwise lead back to itself.
            if path.first().is_some_and(|first| first != name) {
                self.aliases.entry(child(module, name)).or_insert((module.to_vec(), path.clone()));
            }
        }
        self.paths.push((module.to_vec(), path));
        rest
    }

    /// The module that defines what `path` names, unless another crate does. Adds those that re-export it.
    fn resolve(&self, module: &[String], path: &[String], relays: &mut Vec<Module>) -> Option<Module> {
        let mut at = module.to_vec();
        for (index, name) in path.iter().enumerate() {
            let inner = child(&at, name);
            if name == "crate" || (index == 0 && Some(name) == self.own_name.as_ref()) {
                at.clear();
            } else if name == "super" {
                at.pop();
            } else if self.files.contains_key(&inner) {
                at = inner;
            } else if let Some((home, target)) = self.aliases.get(&inner) {
                if relays.len() == MAX_RELAYS {
                    return None;
                }
                relays.push(at);
                return self.resolve(home, &[target, &path[index + 1..]].concat(), relays);
            } else if name != "self" {
                return (index > 0).then_some(at);
            }
        }
        Some(at)
    }
}

/// A macro and a type can share a name, so a chain of aliases can come back to its start.
const MAX_RELAYS: usize = 16;

/// The tokens after the brackets that `tokens` opens with.
fn after_group<'t, 's>(tokens: &'t [&'s str]) -> &'t [&'s str] {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += i32::from(matches!(*token, "(" | "[" | "{")) - i32::from(matches!(*token, ")" | "]" | "}"));
        depth == 0
    });
    &tokens[end.unwrap() + 1..]
}

fn child(module: &[String], name: &str) -> Module {
    [module, &[name.to_owned()]].concat()
}

pub(crate) fn name(module: &[String]) -> String {
    if module.is_empty() { "crate".into() } else { module.join("::") }
}

/// The shortest circle of imports through each module that is in one, as `a -> b -> a`. Seen from outside, a
/// folder is one module, so two folders are in a circle even if none of their files are.
pub(crate) fn cycles(root: &Path) -> Vec<String> {
    let mut edges = BTreeMap::<Module, BTreeSet<Module>>::new();
    for Import { mut from, mut to, .. } in Crate::read(root).imports().into_iter().filter(|i| !i.is_relayed) {
        let depth = from.iter().zip(&to).take_while(|(a, b)| a == b).count() + 1;
        from.truncate(depth);
        to.truncate(depth);
        edges.entry(from).or_default().insert(to);
    }
    let describe = |mut circle: Vec<&Module>| {
        let least = (0..circle.len()).min_by_key(|&index| circle[index]).unwrap();
        circle.rotate_left(least);
        circle.iter().chain(&circle[..1]).map(|module| name(module)).collect::<Vec<_>>().join(" -> ")
    };
    let circles = edges.keys().filter_map(|start| shortest_circle(&edges, start));
    circles.map(describe).collect::<BTreeSet<_>>().into_iter().collect()
}

fn shortest_circle<'m>(
    edges: &'m BTreeMap<Module, BTreeSet<Module>>,
    start: &'m Module,
) -> Option<Vec<&'m Module>> {
    let (mut seen, mut ways) = (BTreeSet::new(), VecDeque::from([vec![start]]));
    while let Some(way) = ways.pop_front() {
        for next in edges.get(way[way.len() - 1]).into_iter().flatten() {
            if next == start {
                return Some(way);
            }
            if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}

#[test]
fn a_circle_is_found_however_its_imports_are_spelt() {
    const ROOT: &str = "extern crate self as me; mod a; mod b; pub use b::{Thing as Renamed, Thing};";
    const CIRCLE: &[&str] = &["a -> b -> a"];
    // The code of `a::inner`, while `b` imports from `a`.
    let rows: [(&str, &[&str]); 17] = [
        ("use crate::b::Thing;", CIRCLE),
        ("use crate::{a::Sibling, b::{self, Thing},};", CIRCLE),
        ("use super::super::b::*;", CIRCLE),
        ("use crate::Thing;", CIRCLE),
        ("fn f() { crate::Renamed::new(); }", CIRCLE),
        ("fn f() { crate::b::make::<u8>(); }", CIRCLE),
        ("fn f() { me::b::make(); }", CIRCLE),
        ("fn f() { crate::shout!(); }", CIRCLE),
        ("mod deep { use super::super::super::b; }", CIRCLE),
        (r#"fn f<'a>() { ('"', '\'', '{'); crate::b::make(); "" }"#, CIRCLE),
        ("fn f() { quote! { mod m { use crate::b; } }; crate::b::make(); }", CIRCLE),
        ("fn f() { quote! { mod m { use crate::b; } } }", &[]),
        ("use super::Parent;", &["a -> a::inner -> a"]),
        ("use super::Sibling; pub(in crate::a) fn f() {}", &[]),
        ("use b::Thing; use ::b::Other; use anyhow::anyhow;", &[]),
        ("// use crate::b;\n/* /* */ use crate::b; */", &[]),
        (r##"const A: [&str; 2] = ["\" crate::b::X", r#"" crate::b::X"#];"##, &[]),
    ];
    for (code, expected) in rows {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir(root.path().join("a")).unwrap();
        for (file, text) in [
            ("lib.rs", ROOT),
            ("a/mod.rs", "mod inner; mod other; pub use {inner::Own, other::Sibling}; pub struct Parent;"),
            ("a/other.rs", "pub struct Sibling;"),
            ("a/inner.rs", code),
            ("b.rs", "use crate::a::Own; #[macro_export] macro_rules! shout { () => {} }"),
        ] {
            std::fs::write(root.path().join(file), text).unwrap();
        }
        assert_eq!(cycles(root.path()), expected, "{code}");
    }
}
