//! One message to a `String`, in each library. Prints the nanoseconds of every round as JSON.

use std::collections::{BTreeMap, HashMap};
use std::hint::black_box;
use std::sync::{Arc, Barrier};
use std::time::Instant;

use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};
use fluent_templates::{ArcLoader, Loader};
use formatjs_intl::{Intl, IntlCache, MessageCatalog, MessageDescriptorRef};
use rust_i18n::SimpleBackend;
use serde_json::json;
use server_sdk::{Translator, args, create_server_i18n};

const KEYS: usize = 2000;
const ROUNDS: usize = 21;
const NAME: &str = "Alexandra";
const ROWS: [&str; 3] = ["static", "one_arg", "plural"];

rust_i18n::i18n!("no-files", backend = rust_i18n_backend());

fn rust_i18n_backend() -> SimpleBackend {
    let mut backend = SimpleBackend::new();
    let texts = messages(|text| text.replace("{name}", "%{name}"));
    backend.add_translations(
        "en".into(),
        texts.into_iter().map(|(key, text)| (key.into(), text.into())).collect(),
    );
    backend
}

fn key(row: &str, index: usize) -> String {
    format!("{row}-message-{index}")
}

/// Every message in ICU, passed through `respell`.
fn messages(respell: impl Fn(String) -> String) -> HashMap<String, String> {
    let texts = |index| {
        [
            format!("The requested item number {index} was not found"),
            format!("Hello {{name}}, welcome to page {index}"),
            format!("You have {{count, plural, one {{# message}} other {{# messages}}}} in folder {index}"),
        ]
    };
    let all = (0..KEYS).flat_map(|index| ROWS.map(|row| key(row, index)).into_iter().zip(texts(index)));
    all.map(|(key, text)| (key, respell(text))).collect()
}

fn count(index: usize) -> usize {
    index % 100
}

fn expected(row: &str, index: usize) -> String {
    match (row, count(index)) {
        ("static", _) => format!("The requested item number {index} was not found"),
        ("one_arg", _) => format!("Hello {NAME}, welcome to page {index}"),
        (_, 1) => format!("You have 1 message in folder {index}"),
        (_, count) => format!("You have {count} messages in folder {index}"),
    }
}

type Round<'a> = Box<dyn Fn() -> f64 + 'a>;

/// Checks every output, and returns what times one round in nanoseconds a call.
fn contestant<'a>(
    row: &'a str,
    name: &'a str,
    format: impl Fn(&str, usize) -> String + 'a,
) -> (&'a str, &'a str, Round<'a>) {
    let keys: Vec<String> = (0..KEYS).map(|index| key(row, index)).collect();
    for (index, key) in keys.iter().enumerate() {
        assert_eq!(format(key, count(index)), expected(row, index), "{name}");
    }
    let round = move || {
        let (start, mut calls) = (Instant::now(), 0);
        while start.elapsed().as_millis() < 20 {
            keys.iter()
                .enumerate()
                .for_each(|(index, key)| drop(black_box(format(black_box(key), count(index)))));
            calls += KEYS;
        }
        start.elapsed().as_nanos() as f64 / calls as f64
    };
    (row, name, Box::new(round))
}

/// How many times the calls of one thread two threads make, on one translator.
fn scaling(t: &Translator) -> f64 {
    let rate = |threads: usize| {
        let barrier = Barrier::new(threads);
        let work = || {
            let (_, _, round) = contestant("one_arg", "ours", |key, _| t.t_with(key, args! { name = NAME }));
            barrier.wait();
            (0..5).map(|_| 1.0 / round()).sum::<f64>()
        };
        std::thread::scope(|scope| {
            Vec::from_iter((0..threads).map(|_| scope.spawn(work)))
                .into_iter()
                .flat_map(|one| one.join())
                .sum::<f64>()
        })
    };
    rate(2) / rate(1)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let (icu, english) = (messages(|text| text), "en".parse::<unic_langid::LanguageIdentifier>()?);
    let fluent = messages(|text| {
        let plural = "{ $count ->\n [one] { $count } message\n *[other] { $count } messages\n }";
        text.replace("{name}", "{ $name }")
            .replace("{count, plural, one {# message} other {# messages}}", plural)
    });
    let fluent: String = fluent.iter().map(|(key, text)| format!("{key} = {text}\n")).collect();

    let i18n = create_server_i18n(benches::folder("icu", &[("en.json", &json!(icu).to_string())])?, "en")?;
    let t = i18n.get_translator("en").await;

    let floor: foldhash::HashMap<&str, (&str, &str)> = icu
        .iter()
        .map(|(key, text)| {
            (
                &**key,
                text.split_once('{')
                    .map_or((&**text, ""), |(before, rest)| (before, rest.rsplit('}').next().unwrap_or(""))),
            )
        })
        .collect();
    let joined = |key: &str, middle: [&str; 2]| [floor[key].0, middle[0], middle[1], floor[key].1].concat();
    let numerals: Vec<String> = (0..100).map(|number| number.to_string()).collect();

    let mut bundle = FluentBundle::new_concurrent(vec![english.clone()]);
    bundle.set_use_isolating(false);
    bundle.add_resource_overriding(
        FluentResource::try_new(fluent.clone()).map_err(|_| anyhow::anyhow!("bad Fluent"))?,
    );
    let bundled = |key: &str, args: Option<&FluentArgs<'_>>| {
        let pattern = bundle.get_message(key).and_then(|message| message.value()).expect("the key exists");
        bundle.format_pattern(pattern, args, &mut Vec::new()).into_owned()
    };

    let folder = benches::folder("fluent", &[("en/main.ftl", &fluent)])?;
    let loader = ArcLoader::builder(&folder, english.clone())
        .customize(|bundle| bundle.set_use_isolating(false))
        .build();
    let loader = loader.map_err(|error| anyhow::anyhow!("{error}"))?;

    let mut catalog = MessageCatalog::new();
    catalog.insert("en", icu.clone())?;
    let intl = Intl::try_new(["en"], "en", Arc::new(catalog), Arc::new(IntlCache::new()))?;
    let formatjs = |key: &str, values| {
        intl.format_message_to_string_ref(MessageDescriptorRef::new(key, ""), &values).expect("it formats")
    };

    let contestants = [
        contestant("static", "ours", |key, _| t.t(key)),
        contestant("static", "floor", |key, _| floor[key].0.to_owned()),
        contestant("static", "rust-i18n", |key, _| rust_i18n::t!(key, locale = "en").into_owned()),
        contestant("static", "fluent-bundle", |key, _| bundled(key, None)),
        contestant("static", "fluent-templates", |key, _| loader.lookup(&english, key)),
        contestant("static", "formatjs_intl", |key, _| formatjs(key, HashMap::new())),
        contestant("one_arg", "ours", |key, _| t.t_with(key, args! { name = black_box(NAME) })),
        contestant("one_arg", "floor", |key, _| joined(key, [black_box(NAME), ""])),
        contestant("one_arg", "rust-i18n", |key, _| {
            rust_i18n::t!(key, locale = "en", name = black_box(NAME)).into_owned()
        }),
        contestant("one_arg", "fluent-bundle", |key, _| {
            bundled(key, Some(&FluentArgs::from_iter([("name", black_box(NAME))])))
        }),
        contestant("one_arg", "fluent-templates", |key, _| {
            loader.lookup_with_args(&english, key, &[("name".into(), black_box(NAME).into())].into())
        }),
        contestant("one_arg", "formatjs_intl", |key, _| {
            formatjs(key, [("name".into(), black_box(NAME).into())].into())
        }),
        contestant("plural", "ours", |key, count| t.t_with(key, args! { count = count })),
        contestant("plural", "floor", |key, count| {
            joined(key, [&numerals[count], if count == 1 { " message" } else { " messages" }])
        }),
        contestant("plural", "fluent-bundle", |key, count| {
            bundled(key, Some(&FluentArgs::from_iter([("count", count)])))
        }),
        contestant("plural", "fluent-templates", |key, count| {
            loader.lookup_with_args(&english, key, &[("count".into(), count.into())].into())
        }),
        contestant("plural", "formatjs_intl", |key, count| {
            formatjs(key, [("count".into(), (count as i64).into())].into())
        }),
    ];
    let mut rows: BTreeMap<&str, BTreeMap<&str, Vec<f64>>> = BTreeMap::new();
    for (row, name, round) in contestants.iter().cycle().take(ROUNDS * contestants.len()) {
        rows.entry(row).or_default().entry(name).or_default().push(round());
    }
    println!("{}", json!({ "rows": rows, "scaling": Vec::from_iter((0..7).map(|_| scaling(&t))) }));
    Ok(())
}
