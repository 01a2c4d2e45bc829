//! A key and the names of its arguments, held against the messages of a locale.

use std::borrow::Borrow;
use std::collections::{BTreeSet, HashSet};

use server_sdk_syntax::DEFAULT_DEPTH;
use server_sdk_syntax::usage::Demands;

use super::index::Variant;
use super::key::{CONTEXT, split_plural};
use crate::{Dialect, Document, Index, Lines, Snippet};

/// A message cannot follow more references than this at run time either.
const MAX_REFERENCES: usize = 1000;

/// What a program asks for.
#[derive(Clone, Copy, Debug)]
pub struct Call<'c> {
    /// The whole key.
    pub key: &'c str,
    /// The names of the arguments that it passes.
    pub arguments: &'c [&'c str],
    /// The value of the argument `context`, where the source shows it.
    pub context: Option<&'c str>,
}

/// How the messages of a locale answer a [`Call`].
#[derive(Debug, Default)]
pub struct Answer {
    /// The key to ask for: the call's own, or that of its PO entry with the `msgctxt` in front.
    pub key: String,
    /// The path of the file that answers.
    pub place: String,
    /// The tag of that file.
    pub locale: String,
    /// The arguments that are read, and those that are lacking.
    pub demands: Demands,
    /// The arguments that nothing here reads, but that choose a text in other locales of this dialect.
    pub tolerated: &'static [&'static str],
    /// Each message that the call can reach, under the key by which it is reached.
    pub snippets: Vec<Snippet>,
}

/// Why a [`Call`] has no [`Answer`].
#[derive(Debug)]
pub enum Unanswered {
    /// No file has text for the key.
    Unknown,
    /// The message, or one that it refers to, cannot be shown. This says where and why.
    Broken(String),
}

/// A message that is yet to be followed.
struct Step {
    /// As the call or the reference spells it.
    asked: String,
    /// The whole keys that this can mean.
    meanings: Vec<String>,
    /// The arguments that references on the way here have passed.
    bound: BTreeSet<String>,
    /// Whether the call's own arguments reach it, which they do not in a Fluent term.
    sees_call: bool,
    /// The file and the key of the message that needs this one.
    needed_by: Option<(String, String)>,
}

impl<D: Borrow<Document>> Index<D> {
    /// Finds what `call` reaches, and which arguments that reads.
    ///
    /// # Errors
    /// If a server would have no text to show.
    pub fn answer(&self, call: Call<'_>) -> Result<Answer, Unanswered> {
        let in_context = call.context.map(|context| format!("{context}{CONTEXT}{}", call.key));
        let in_context = in_context.filter(|key| !self.variants(key).is_empty());
        let mut answer = Answer::default();
        answer.demands.read.extend(in_context.is_some().then(|| "context".to_owned()));
        answer.key = in_context.unwrap_or_else(|| call.key.to_owned());

        let first = self.variants(&answer.key);
        let file = first.first().ok_or(Unanswered::Unknown)?.file;
        (answer.place, answer.locale) = (file.place.clone(), file.locale.clone());
        answer.tolerated = match file.document().dialect {
            Dialect::I18next => &["count", "context", "ordinal"],
            Dialect::Rails => &["count"],
            Dialect::GoI18n => &["count", "PluralCount"],
            _ => &[],
        };

        let (asked, meanings) = (answer.key.clone(), vec![answer.key.clone()]);
        let mut pending =
            vec![Step { asked, meanings, bound: BTreeSet::new(), sees_call: true, needed_by: None }];
        let mut seen = HashSet::new();
        while let Some(step) = pending.pop() {
            if seen.len() < MAX_REFERENCES
                && seen.insert((step.meanings.clone(), step.bound.clone(), step.sees_call))
            {
                pending.extend(self.follow(&step, call, &mut answer)?);
            }
        }
        Ok(answer)
    }

    /// Adds the messages of one step to `answer`, and returns the steps that their references make.
    fn follow(&self, step: &Step, call: Call<'_>, answer: &mut Answer) -> Result<Vec<Step>, Unanswered> {
        let variants = step.meanings.iter().map(|key| self.variants(key)).find(|found| !found.is_empty());
        let Some(variants) = variants else {
            let Some((place, key)) = &step.needed_by else { return Ok(Vec::new()) };
            let fault = format!("{place}: {key:?} refers to {:?}, which does not exist", step.asked);
            return Err(Unanswered::Broken(fault));
        };
        let passed = call.arguments.iter().copied().filter(|_| step.sees_call);
        let given: Vec<&str> = passed.chain(step.bound.iter().map(String::as_str)).collect();
        let context = call.context.filter(|_| !step.bound.contains("context"));
        let (mut demands, mut next) = (Demands::default(), Vec::new());
        for Variant { file, entry, suffix } in choose(variants, &given, context, &mut demands)? {
            let document = file.document();
            if let (false, Err(fault)) = (entry.text.is_empty(), document.compile(entry, DEFAULT_DEPTH)) {
                return Err(Unanswered::Broken(fault.describe(&file.place, &Lines::new(&document.text))));
            }
            let Some(snippet) = Snippet::of(&format!("{}{suffix}", step.asked), entry) else { continue };
            let broken = |error| Unanswered::Broken(format!("{}: {:?}: {error}", file.place, entry.key));
            for reference in demands.add(&snippet.parse().map_err(broken)?, &given) {
                let inherited = step.bound.iter().filter(|_| !reference.is_term).cloned();
                next.push(Step {
                    meanings: file.spelling.qualify(&reference.key),
                    asked: reference.key,
                    bound: inherited.chain(reference.arguments).collect(),
                    sees_call: step.sees_call && !reference.is_term,
                    needed_by: reference.is_needed.then(|| (file.place.clone(), entry.key.clone())),
                });
            }
            match answer.snippets.iter().find(|known| known.key() == snippet.key()) {
                None => answer.snippets.push(snippet),
                Some(known) if *known == snippet => {}
                Some(_) => {
                    let advice = "stands for two messages here; write the namespace in one of the references";
                    return Err(Unanswered::Broken(format!("{}: {:?} {advice}", file.place, step.asked)));
                }
            }
        }
        if step.sees_call {
            answer.demands.extend(demands, |name| !step.bound.contains(name));
        }
        Ok(next)
    }
}

/// The variants that the `given` arguments can choose. If there is none, `demands` gets those that would choose one.
fn choose<'i, D>(
    mut variants: Vec<Variant<'i, D>>,
    given: &[&str],
    context: Option<&str>,
    demands: &mut Demands,
) -> Result<Vec<Variant<'i, D>>, Unanswered> {
    let choosers = |suffix: &'i str| {
        let (stem, form) = split_plural(suffix);
        let is_ordinal = form.is_some() && suffix[stem.len()..].starts_with("_ordinal_");
        let wanted = [("context", !stem.is_empty()), ("count", form.is_some()), ("ordinal", is_ordinal)];
        wanted.into_iter().filter(|(_, is_wanted)| *is_wanted).map(|(name, _)| name)
    };
    variants.retain(|variant| {
        let own = split_plural(variant.suffix).0.strip_prefix('_');
        own.zip(context).is_none_or(|(own, context)| own == context)
    });
    let lacking = |suffix| choosers(suffix).filter(|name| !given.contains(name)).collect::<Vec<_>>();
    let fewest = variants.iter().map(|variant| lacking(variant.suffix)).min_by_key(Vec::len);
    let fewest = fewest.ok_or(Unanswered::Unknown)?;
    variants.retain(|variant| lacking(variant.suffix) == fewest);
    for name in variants.iter().flat_map(|variant| choosers(variant.suffix)) {
        demands.need(name, name == "count", given);
    }
    Ok(variants)
}
