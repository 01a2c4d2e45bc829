//! One Russian message in each library, by its fastest ordinary use. Prints the nanoseconds of every round as JSON.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::hint::black_box;
use std::sync::{Arc, Barrier};
use std::time::{Duration, Instant, UNIX_EPOCH};

use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};
use fluent_templates::{ArcLoader, Loader};
use formatjs_intl::{Intl, IntlCache, MessageCatalog, MessageDescriptorRef};
use rust_i18n::SimpleBackend;
use serde_json::json;
use server_sdk::{Translator, args, create_server_i18n};
use unic_langid::LanguageIdentifier;

const KEYS: usize = 2000;
const ROUNDS: usize = 21;
const NAME: &str = "Александра";
const PLURAL: &str = "{count, plural, one {# письмо} few {# письма} many {# писем} other {# письма}}";
const FLUENT_PLURAL: &str =
    "{ $count ->\n [one] { $count } письмо\n [many] { $count } писем\n *[other] { $count } письма\n }";

/// A row's name, its locale, its ICU text and what that shows for `count` 21. Each key adds its number to both.
const ROWS: [(&str, &str, &str, &str); 8] = [
    ("static", "ru", "Не найдена запись", "Не найдена запись"),
    ("fallback", "en", "The requested item was not found", "The requested item was not found"),
    ("one_arg", "ru", "Здравствуйте, {name}", "Здравствуйте, Александра"),
    ("plural", "ru", PLURAL, "21 письмо"),
    ("grouped_plural", "ru", PLURAL, "12\u{a0}021 письмо"),
    ("decimal", "ru", "Вес {count, number}", "Вес 1\u{a0}255,5"),
    ("currency", "ru", "Цена {count, number, ::currency/EUR}", "Цена 1\u{a0}255,50\u{a0}€"),
    ("date", "ru", "Срок {count, date, medium}", "Срок 22 янв. 1970\u{202f}г."),
];
/// The rows that every library's syntax can say.
const COMMON: usize = 4;

rust_i18n::i18n!("no-files", backend = rust_i18n_backend(), fallback = "en");

fn rust_i18n_backend() -> SimpleBackend {
    let mut backend = SimpleBackend::new();
    for locale in ["en", "ru"] {
        let texts = messages(locale, COMMON)
            .map(|(key, text)| (key.into(), text.replace("{name}", "%{name}").into()));
        backend.add_translations(locale.into(), texts.collect());
    }
    backend
}

fn key(row: &str, index: usize) -> String {
    format!("{row}-message-{index}")
}

/// The ICU messages of the first `rows` that are in `locale`.
fn messages(locale: &str, rows: usize) -> impl Iterator<Item = (String, String)> {
    let own = ROWS[..rows].iter().filter(move |row| row.1 == locale);
    own.flat_map(|(row, _, text, _)| {
        (0..KEYS).map(move |index| (key(row, index), format!("{text} ({index})")))
    })
}

fn fluent(locale: &str) -> String {
    let line = |(key, text): (_, String)| {
        format!("{key} = {}\n", text.replace("{name}", "{ $name }").replace(PLURAL, FLUENT_PLURAL))
    };
    messages(locale, COMMON).map(line).collect()
}

type Round<'a> = Box<dyn Fn() -> f64 + 'a>;

/// Checks every output, and returns what times one round in nanoseconds a call. A library that can lend its text does.
fn contestant<'a, T: AsRef<str>>(
    row: &'a str,
    name: &'a str,
    format: impl Fn(&'a str, u32) -> T + 'a,
) -> (&'a str, &'a str, Round<'a>) {
    let keys = keys_of(row);
    let shown = ROWS.iter().find(|known| known.0 == row).expect("the row exists").3;
    for (index, key) in keys.iter().enumerate() {
        assert_eq!(format(key, 21).as_ref(), format!("{shown} ({index})"), "{name}");
    }
    timed(row, name, keys, move |key, count| drop(black_box(format(key, count))))
}

/// The same for `with_text`, whose text cannot leave its closure.
fn lending<'a>(row: &'a str, name: &'a str, t: &'a Translator) -> (&'a str, &'a str, Round<'a>) {
    drop(contestant(row, name, |key, _| t.with_text(key, str::to_owned)));
    timed(row, name, keys_of(row), |key, _| t.with_text(key, |text| _ = black_box(text)))
}

fn keys_of(row: &str) -> &'static [String] {
    Vec::from_iter((0..KEYS).map(|index| key(row, index))).leak()
}

fn timed<'a>(
    row: &'a str,
    name: &'a str,
    keys: &'a [String],
    call: impl Fn(&'a str, u32) + 'a,
) -> (&'a str, &'a str, Round<'a>) {
    let round = move || {
        let (start, mut calls) = (Instant::now(), 0);
        while start.elapsed().as_millis() < 20 {
            keys.iter().zip(0..).for_each(|(key, index)| call(black_box(key), index % 100));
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
            let running = Vec::from_iter((0..threads).map(|_| scope.spawn(work)));
            running.into_iter().flat_map(|one| one.join()).sum::<f64>()
        })
    };
    rate(2) / rate(1)
}

fn bundle(locale: &str) -> anyhow::Result<FluentBundle<FluentResource>> {
    let mut bundle = FluentBundle::new_concurrent(vec![locale.parse()?]);
    bundle.set_use_isolating(false);
    bundle.add_resource_overriding(
        FluentResource::try_new(fluent(locale)).map_err(|_| anyhow::anyhow!("bad Fluent"))?,
    );
    Ok(bundle)
}

fn bundled<'b>(
    bundles: &'b [FluentBundle<FluentResource>],
    key: &str,
    args: Option<&FluentArgs<'_>>,
) -> Cow<'b, str> {
    let found = bundles.iter().find_map(|bundle| Some((bundle, bundle.get_message(key)?.value()?)));
    let (bundle, pattern) = found.expect("the key exists");
    bundle.format_pattern(pattern, args, &mut Vec::new())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let icu = |locale| json!(HashMap::<_, _>::from_iter(messages(locale, ROWS.len()))).to_string();
    let folder = benches::folder("icu", &[("en.json", &icu("en")), ("ru.json", r#"{"old": "x"}"#)])?;
    let i18n = create_server_i18n(&folder, "en")?;
    let kept = i18n.get_translator("ru").await;
    std::fs::write(folder.join("ru.json"), icu("ru"))?;
    i18n.refresh().await?;
    let t = i18n.get_translator("ru").await;

    let bundles = [bundle("ru")?, bundle("en")?];
    let folder =
        benches::folder("fluent", &[("en/main.ftl", &fluent("en")), ("ru/main.ftl", &fluent("ru"))])?;
    let loader = ArcLoader::builder(&folder, "en".parse()?)
        .customize(|bundle| bundle.set_use_isolating(false))
        .build();
    let (loader, russian) =
        (loader.map_err(|error| anyhow::anyhow!("{error}"))?, "ru".parse::<LanguageIdentifier>()?);
    let templated = |key: &str, args: Option<&HashMap<&str, _>>| {
        loader.lookup_single_language(&russian, key, args).expect("the key exists")
    };

    let mut catalog = MessageCatalog::new();
    catalog.insert("ru", HashMap::from_iter(messages("ru", COMMON)))?;
    let intl = Intl::try_new(["ru"], "ru", Arc::new(catalog), Arc::new(IntlCache::new()))?;
    let formatjs = |key: &str, values| {
        intl.format_message_to_string_ref(MessageDescriptorRef::new(key, ""), &values).expect("it formats")
    };

    let name = || black_box(NAME);
    let day = |count: u32| UNIX_EPOCH + Duration::from_secs(u64::from(count) * 86_400);
    let contestants = [
        contestant("static", "ours", |key, _| t.t(key)),
        lending("static", "ours, lent", &t),
        contestant("static", "ours, kept", |key, _| kept.t(key)),
        contestant("static", "rust-i18n", |key, _| rust_i18n::t!(key, locale = "ru")),
        contestant("static", "fluent-bundle", |key, _| bundled(&bundles, key, None)),
        contestant("static", "fluent-templates", |key, _| templated(key, None)),
        contestant("static", "formatjs_intl", |key, _| formatjs(key, HashMap::new())),
        contestant("fallback", "ours", |key, _| t.t(key)),
        contestant("fallback", "rust-i18n", |key, _| rust_i18n::t!(key, locale = "ru")),
        contestant("fallback", "fluent-bundle", |key, _| bundled(&bundles, key, None)),
        contestant("fallback", "fluent-templates", |key, _| loader.lookup(&russian, key)),
        contestant("one_arg", "ours", |key, _| t.t_with(key, args! { name = name() })),
        contestant("one_arg", "rust-i18n", |key, _| rust_i18n::t!(key, locale = "ru", name = name())),
        contestant("one_arg", "fluent-bundle", |key, _| {
            bundled(&bundles, key, Some(&FluentArgs::from_iter([("name", name())])))
        }),
        contestant("one_arg", "fluent-templates", |key, _| {
            templated(key, Some(&[("name", name().into())].into()))
        }),
        contestant("one_arg", "formatjs_intl", |key, _| {
            formatjs(key, [("name".into(), name().into())].into())
        }),
        contestant("plural", "ours", |key, count| t.t_with(key, args! { count = count })),
        contestant("plural", "fluent-bundle", |key, count| {
            bundled(&bundles, key, Some(&FluentArgs::from_iter([("count", count)])))
        }),
        contestant("plural", "fluent-templates", |key, count| {
            templated(key, Some(&[("count", count.into())].into()))
        }),
        contestant("plural", "formatjs_intl", |key, count| {
            formatjs(key, [("count".into(), i64::from(count).into())].into())
        }),
        contestant("grouped_plural", "ours", |key, count| t.t_with(key, args! { count = count + 12_000 })),
        contestant("decimal", "ours", |key, count| {
            t.t_with(key, args! { count = f64::from(count) + 1234.5 })
        }),
        contestant("currency", "ours", |key, count| {
            t.t_with(key, args! { count = f64::from(count) + 1234.5 })
        }),
        contestant("date", "ours", |key, count| t.t_with(key, args! { count = day(count) })),
    ];
    let mut rows: BTreeMap<&str, BTreeMap<&str, Vec<f64>>> = BTreeMap::new();
    for (row, name, round) in contestants.iter().cycle().take(ROUNDS * contestants.len()) {
        rows.entry(row).or_default().entry(name).or_default().push(round());
    }
    println!("{}", json!({ "rows": rows, "scaling": Vec::from_iter((0..7).map(|_| scaling(&t))) }));
    Ok(())
}
