// `msg!` in each dialect: what the compiler says, and what the text that it compiles in shows.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { rustc } from "./rustc.js";
import { folder, run, write } from "./support.js";

const TABLE = '[package.metadata.i18n]\nsource = "locales"\ndefault-locale = "en"\n';
const program = (calls) => `fn main() {\n${calls.map((call) => `let _ = server_sdk::msg!(${call});`).join("\n")}\n}`;
const check = (t, files, calls) => rustc(folder(t, { "Cargo.toml": TABLE, ...files, "main.rs": program(calls) }), "--emit=metadata");

const PO = `msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=(n > 1);\\n"
\nmsgid "user.hello"\nmsgstr "Hello, {name}"
\n#, c-format\nmsgid "files"\nmsgid_plural "files"\nmsgstr[0] "%d file"\nmsgstr[1] "%d files"
\nmsgctxt "door"\nmsgid "Open"\nmsgstr "Ajar"
\n#, c-format\nmsgid "%s owes %.2f"\nmsgstr ""\n`;

const DIALECTS = {
  ICU: {
    files: { "locales/en.json": { user: { hello: "Hello, {name}" }, files: "{count, plural, one {# file} other {# files}}" } },
    shows: [['"files", count = 1200', "1,200 files"]],
  },
  i18next: {
    files: {
      "locales/en/translation.json": {
        user: { hello: "Hello, {{name}}" }, files_one: "one file", files_other: "{{count}} files",
        friend: "friend", friend_male: "boyfriend of {{of}}", place_ordinal_two: "{{count}}nd", place_ordinal_other: "{{count}}th",
        nested: '$t(files, {"count": {{n}} }) at $t(shop:name)', price: "{{total, currency}}",
      },
      "locales/en/shop.json": { name: "$t(brand) Shop", brand: "Acme" },
    },
    shows: [
      ['"files", count = 1', "one file"], ['"friend"', "friend"], ['"friend", context = "male", of = "Al"', "boyfriend of Al"],
      ['"place", count = 22, ordinal = true', "22nd"], ['"nested", n = 2', "2 files at Acme Shop"], ['"shop:name"', "Acme Shop"],
      ['"price", total = 2, currency = "EUR"', "€2.00"], ['"user.hello", name = "Al", context = "formal"', "Hello, Al"],
    ],
    refuses: [
      ['"place", count = 2', '"place": "place" in locales/en/translation.json needs `ordinal`; pass `ordinal = …`'],
      ['"nested"', '"nested": "nested" in locales/en/translation.json needs `n`; pass `n = …`'],
    ],
  },
  "rust-i18n": {
    files: { "locales/app.yml": "_version: 2\nuser.hello:\n  en: Hello, %{name}\n  de: Hallo, %{name}\nIt's %{n}:\n  de: Es ist %{n}\nnone:\n  en: ''\n" },
    shows: [[`"It's %{n}", n = 5`, "It's 5"], ['"none"', ""]],
    refuses: [['"user.hello", "name" => 1', "=: expected `=`, as in `name = value`"]],
    hasNoPlural: true,
  },
  Rails: {
    files: { "locales/en.yml": "en:\n  user:\n    hello: Hello, %{name}\n  files:\n    zero: none\n    one: a file\n    other: '%{count} files'\n  same: :files\n" },
    shows: [['"files", count = 0', "none"], ['"same", count = 3', "3 files"]],
  },
  "go-i18n": {
    files: { "locales/active.en.toml": '"user.hello" = "Hello, {{.name}}"\n[files]\none = "a file"\nother = "{{.PluralCount}} files"\n' },
    shows: [['"files", PluralCount = 3', "3 files"], ['"files", count = 1', "a file"]],
  },
  Fluent: {
    files: {
      "locales/en/main.ftl": `-brand = { $case ->\n  [upper] ACME\n *[lower] acme\n}\nuser-hello = Hello, { $name }\nlogin =\n    .title = { -brand(case: "upper") }: { user-hello }
files = { $count ->\n    [one] a file\n   *[other] { $count } files\n}\n`,
    },
    near: "user-hello",
    shows: [['"files", count = 1200', "1,200 files"], ['"login.title", name = "Al"', "ACME: Hello, Al"]],
    refuses: [['"login.title", name = 1, case = 1', 'case: "login.title" in locales/en/main.ftl has no use for `case`; it takes only `name`']],
  },
  PO: {
    files: { "locales/en.po": PO },
    shows: [['"files", count = 0', "0 file"], ['"Open", context = "door"', "Ajar"], ['"%s owes %.2f", 0 = "Al", 1 = 1.5', "Al owes 1.50"]],
    refuses: [
      ['"Open"', '"Open": locales/en.po has no text for "Open"; did you mean "Open" with `context = "door"`?'],
      ['"%s owes %.2f", 0 = "Al"', '"%s owes %.2f": "%s owes %.2f" in locales/en.po needs `1`; pass `1 = …`'],
    ],
  },
  Flutter: {
    files: { "locales/app_en.arb": { "user.hello": "Hello, {name}", files: "{count, plural, one {a file} other {it's {count}}}" } },
    shows: [['"files", count = 2', "it's 2"]],
  },
};

for (const [dialect, { files, near = "user.hello", refuses = [], hasNoPlural }] of Object.entries(DIALECTS)) {
  test(`${dialect}: each mistake fails at its token`, async (t) => {
    const file = Object.keys(files)[0];
    const plural = [
      ['"files"', `"files": "files" in ${file} needs \`count\`; pass \`count = …\``],
      ['"files", count = "two"', `"two": "files" in ${file} needs a number for \`count\`, not text`],
      ['"files", count = String::new()', "String::new(): the text uses this argument as a number, but its type is `String`"],
    ];
    const rows = [
      ['"user.helo", name = 1', `"user.helo": ${file} has no text for "user.helo"; did you mean "${near}"?`],
      ['"user.hello"', `"user.hello": "user.hello" in ${file} needs \`name\`; pass \`name = …\``],
      ['"user.hello", name = 1, age = 2', `age: "user.hello" in ${file} has no use for \`age\`; it takes only \`name\``],
      ...(hasNoPlural ? [] : plural),
      ...refuses,
    ];
    assert.deepEqual(await check(t, files, rows.map(([call]) => call)), rows.map(([, error]) => error));
  });
}

test("with no source, each message shows what its catalog does, and again after it has been stored", async (t) => {
  // One program for all, since linking is slow: each dialect is a library with a catalog of its own.
  const [all, externs] = [Object.values(DIALECTS), []];
  const rows = ({ shows }) => [['"user.hello", name = "Al"', "Hello, Al"], ...shows];
  const folders = await Promise.all(all.map(async (dialect, index) => {
    const calls = rows(dialect).map(([call]) => `server_sdk::msg!(${call})`);
    const cwd = folder(t, { "Cargo.toml": TABLE, ...dialect.files, "main.rs": `pub fn all() -> Vec<server_sdk::Message<'static>> { vec![${calls}] }` });
    assert.deepEqual(await rustc(cwd, "--crate-type=lib", `--crate-name=d${index}`), []);
    externs.push("--extern", `d${index}=${cwd}/libd${index}.rlib`);
    return `(${JSON.stringify(`${cwd}/locales`)}, d${index}::all())`;
  }));
  const cwd = folder(t, {
    "main.rs": `use server_sdk::{Message, ServerI18n};
      fn main() {
        let bare = ServerI18n::builder("de").build().unwrap().get_translator_blocking("de");
        for (folder, messages) in [${folders}] {
          let served = server_sdk::create_server_i18n(folder, "en").unwrap().get_translator_blocking("en");
          for message in messages {
            let back: Message = serde_json::from_str(&serde_json::to_string(&message).unwrap()).unwrap();
            let plain = Message::new(message.key(), message.args().clone());
            println!("{}|{}|{}", served.t(plain), bare.t(&message), bare.t(back));
          }
        }
      }`,
  });
  assert.deepEqual(await rustc(cwd, ...externs), []);
  const { stdout } = await run(`${cwd}/main`, []);
  assert.deepEqual(stdout.trimEnd().split("\n"), all.flatMap(rows).map(([, text]) => `${text}|${text}|${text}`));
});

test("a catalog that cannot be found or read says what to do", async (t) => {
  const en = { "locales/en.json": { a: "A" } };
  for (const [files, expected] of [
    [{ "Cargo.toml": "[package]" }, /without the folder of the catalogs; add to Cargo.toml:\n\n\[package.metadata.i18n\]\nsource = "locales"\ndefault-locale = "en"/],
    [{ "Cargo.toml": '[package.metadata.i18n]\nsource = "locales"', ...en }, /without the default locale/],
    [{ "Cargo.toml": TABLE.replace('"locales"', '"org/project"') }, /no folder "org\/project".*set `out = "locales"`.*server-i18n pull/],
    [{ "locales/de.json": { a: "A" } }, /locales has no catalog in the default locale, en/],
    [{ "locales/en.json": '{\n"a": }' }, /"a" cannot be checked: locales\/en.json:2:/],
    [{ "locales/en.json": { a: "{n, plural, one {x}", b: "{n, number}" } }, /locales\/en.json:1:\d+: "a": /],
    [{ "locales/en.json": { a: "", b: "B" } }, /locales\/en.json has no text for "a"/],
    [{ "locales/en.ftl": "a = { gone }" }, /locales\/en.ftl: "a" refers to "gone", which does not exist/],
  ]) {
    assert.match((await check(t, files, ['"a"'])).join(), expected);
  }
});

test("the table can be the workspace's, rust-i18n's or a CDN's, and each file that was read is a dependency", async (t) => {
  const shared = `[workspace]\n${TABLE.replace("package", "workspace")}`;
  for (const [files, read] of [
    [{ "Cargo.toml": shared, "locales/en.json": { a: "A" }, "locales/de.json": {} }, ["Cargo.toml", "locales/en.json"]],
    [{ "Cargo.toml": shared, "app/Cargo.toml": '[package.metadata.i18n]\nload-path = "own"', "app/own/en.yml": "a: A" }, ["Cargo.toml", "app/own/en.yml"]],
    [{ "app/Cargo.toml": `${TABLE.replace('"locales"', '"org/project"')}out = "kept/en/translations.json"`, "app/kept/en/translations.json": { a: "A" } }, ["app/kept/en/translations.json"]],
    [{ "app/Cargo.toml": TABLE.replace('"en"', '"en_GB"'), "app/locales/en-GB.json": { b: "B" }, "app/locales/en.json": { a: "A" } }, ["app/locales/en-GB.json", "app/locales/en.json"]],
  ]) {
    const home = folder(t, { "app/Cargo.toml": "[package]", "app/main.rs": program(['"a"', '"a"']), ...files });
    assert.deepEqual(await rustc(`${home}/app`, "--emit=dep-info,metadata"), []);
    const listed = fs.readFileSync(`${home}/app/main.d`, "utf8").split("\n")[0].split(" ").filter((file) => file.startsWith(home));
    assert.deepEqual(listed.map((file) => file.slice(home.length + 1)).toSorted(), ["app/Cargo.toml", ...read].toSorted());
  }
});

test("a call in rust-i18n's way is told that the translator comes first", async (t) => {
  const main = 'fn main() { server_sdk::t!("a"); server_sdk::t!("a", locale = "de"); }';
  const errors = await rustc(folder(t, { "main.rs": main }), "--emit=metadata");
  assert.deepEqual(errors.map((error) => error.includes("a `Translator` or a `Context` comes first")), [true, true]);
});

test("a derived error with no default is checked against its fields", async (t) => {
  const variants = ['key = "errors.gon")] A', 'key = "errors.gone")] B { name: u8 }', 'key = "errors.gone")] C { id: String }'];
  const derive = (variant, index) => `#[derive(Debug, server_sdk::LocalizedError)] pub enum E${index} { #[localized(code = NotFound, ${variant} }
    impl std::error::Error for E${index} {} impl std::fmt::Display for E${index} { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }`;
  const cwd = folder(t, { "Cargo.toml": TABLE, "locales/en.json": { errors: { gone: "{id, number}" } }, "main.rs": variants.map(derive).join("\n") });
  assert.deepEqual(await rustc(cwd, "--crate-type=lib", "--emit=metadata"), [
    '"errors.gon": locales/en.json has no text for "errors.gon"; did you mean "errors.gone"?',
    '"errors.gone": "errors.gone" in locales/en.json needs `id`; add a field `id`, or correct the name',
    '"errors.gone": the text uses this argument as a number, but its type is `&String`',
  ]);
});

test("a debug build reports a catalog that was added after embed! was compiled", async (t) => {
  const cwd = folder(t, {
    "locales/en.json": { a: "A" },
    "main.rs": `fn main() {
      let builder = server_sdk::ServerI18n::builder("en").source(server_sdk::embed!("locales"));
      builder.on_report(|report| println!("{report}")).build().unwrap().get_translator_blocking("en");
    }`,
  });
  assert.deepEqual(await rustc(cwd), []);
  assert.equal((await run(`${cwd}/main`, [])).stdout, "");
  write(cwd, { "locales/de.json": { a: "B" }, "locales/notes.txt": "" });
  assert.match((await run(`${cwd}/main`, [])).stdout, /^embedded\/de.json.*added after `embed!`.*rerun-if-changed[^\n]*\n$/);
});

test("a label's keys are checked, and only t! demands {field}", async (t) => {
  const main = `#[derive(server_sdk::Label)] #[localized(prefix = "status")] pub enum Status { Paid, OnHolt, Late }
    pub fn f(t: &server_sdk::Translator) { t.t(Status::Paid); let _ = server_sdk::msg!("taken"); server_sdk::t!(t, "taken"); }
    pub fn g(locale: &server_sdk::RequestLocale) { server_sdk::t!(locale, "status.paid"); }
    fn main() {}`;
  const en = { status: { paid: "Paid", onHold: "On hold", late: "Since {day}" }, taken: "{field} is taken" };
  assert.deepEqual(await rustc(folder(t, { "Cargo.toml": TABLE, "locales/en.json": en, "main.rs": main }), "--emit=metadata"), [
    'OnHolt: locales/en.json has no text for "status.onHolt"; did you mean "status.onHold"?',
    'Late: "status.late" in locales/en.json needs `day`; a label has no arguments, so use `msg!` for this text',
    '"taken": "taken" in locales/en.json needs `field`; pass `field = …`',
    'server_sdk::t!(locale, "status.paid"): this needs a `Translator`, which has to be awaited first',
  ]);
});

test("a wrong label, field or header does not compile, and the compiler names the cure", async (t) => {
  const label = (rest) => `#[derive(server_sdk::Label)] ${rest}`;
  const error = (options, name, fields = "") => `#[derive(Debug, server_sdk::LocalizedError)] #[localized(code = Conflict, ${options})] pub struct ${name} { ${fields} }`;
  const cases = [
    [label("pub enum A { Paid }"), /^A: say where its keys are/],
    [label('#[localized(prefix = "s")] pub enum B { Paid(u8) }'), /^Paid: a label has no fields/],
    [label("pub struct C;"), /^C: a label is a variant of an enum/],
    [error('default = "{field}"', "D"), /say which field of the input is meant/],
    [error('default = "x", field = "a..b"', "E"), /^"a..b": name the field as the client spells it/],
    [error('default = "x", field = "a"', "F", "field: u8"), /^field: .* give this one another name/],
    [error('default = "x", header("a b", "c")', "G"), /not the name of a header/],
    [error('default = "x", header("Content-Type", "c")', "H"), /describes the body/],
    [error('default = "x", header("a", "b\\r\\nc: d")', "I"), /printable ASCII, on one line/],
    [error('default = "x", header = "a: b"', "J"), /expected `header\("name", "value"\)`/],
    [error('internal, header("a", "b")', "K"), /stand alone/],
    [error('default = "{plan}"', "L", "plan: Plan"), /`&Plan` cannot be an argument of a message; for an enum, derive `Label`/],
  ];
  const rest = `#[derive(Debug)] pub enum Plan { Free } impl std::error::Error for L {} fn main() {}
    impl std::fmt::Display for L { fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { Ok(()) } }`;
  const errors = await rustc(folder(t, { "main.rs": [...cases.map(([code]) => code), rest].join("\n") }), "--emit=metadata");
  assert.equal(errors.length, cases.length, errors.join("\n"));
  cases.forEach(([, advice], at) => assert.match(errors[at], advice));
});
