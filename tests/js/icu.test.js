import assert from "node:assert/strict";
import test from "node:test";
import { IntlMessageFormat } from "intl-messageformat";
import { binary, cli, folder, run } from "./support.js";

const LOCALES = ["en", "de", "pl", "ru", "cy", "ja", "hi", "ar-EG"];
const TEXTS = ["a", " ", "é界", "#", "''", "it's ", "'{'", "'{x}'", "'#' ", "<b>x</b>", "%s", "\n"];
const STYLES = ["", ", integer", ", ::.00", ", ::.0#", ", ::@@#", ", ::@@", ", ::000", ", ::group-off", ", ::sign-always", ", ::sign-except-zero .", ", ::scale/100"];
const NUMBERS = [0, 1, 2, 3, 5, 11, 21, 22, 101, 1000, 12345, 1_000_000, -1, -1234, 0.5, 1.5, 2.5, 0.125, 1234.5678];

function generator(seed) {
  const below = (count) => (seed = (Math.imul(seed, 1_103_515_245) + 12_345) >>> 0, (seed >>> 8) % count);
  const pick = (items) => items[below(items.length)];
  const arms = (keys, depth) => [...keys.filter(() => below(2)), "other"].map((key) => `${key} {${message(depth + 1)}}`).join(" ");
  const pieces = [
    () => pick(TEXTS),
    () => pick(["{name}", "{ n }"]),
    () => `{${pick("nm")}, number${pick(STYLES)}}`,
    (depth) => `{${pick("nm")}, plural, ${pick(["", "offset:1 "])}${arms(["=0", "=1", "zero", "one", "two", "few", "many"], depth)}}`,
    (depth) => `{k, selectordinal, ${arms(["one", "two", "few", "many"], depth)}}`,
    (depth) => `{g, select, ${arms(["female", "male"], depth)}}`,
  ];
  const message = (depth = 0) => Array.from({ length: 1 + below(3) }, () => pick(pieces.slice(0, depth < 2 ? 6 : 3))(depth)).join("-");
  return { message, args: () => ({ n: pick(NUMBERS), m: pick(NUMBERS), k: below(120), g: pick(["female", "male", "x"]), name: "{n} '#'" }) };
}

async function compare(t, cases) {
  const files = Object.fromEntries(LOCALES.map((locale) => [`${locale}.json`, Object.fromEntries(cases.flatMap((one, key) => (one.locale === locale ? [[key, one.message]] : [])))]));
  const input = cases.map(({ locale, args }, key) => JSON.stringify({ locale, key: String(key), args })).join("\n");
  const { stdout } = await cli(["format", "--source", folder(t, files), "--default-locale", "en", "--syntax", "icu", "--batch"], { input });
  const spaces = (text) => text.replace(/[\u00a0\u202f]/g, " ");
  const lines = stdout.trim().split("\n");
  assert.equal(lines.length, cases.length);
  for (const [index, { message, locale, args }] of cases.entries()) {
    const expected = new IntlMessageFormat(message, locale, undefined, { ignoreTag: true }).format(args);
    assert.equal(spaces(JSON.parse(lines[index]).text), spaces(expected), JSON.stringify({ message, locale, args }));
  }
}

test("3,000 generated messages format as in intl-messageformat", (t) => {
  const { message, args } = generator(2026);
  return compare(t, Array.from({ length: 3000 }, (_, index) => ({ message: `x${message()}`, locale: LOCALES[index % LOCALES.length], args: args() })));
});

test("currencies, percentages and compact numbers format as in intl-messageformat", (t) => {
  const skeletons = ["percent", "percent .0", "currency/EUR", "currency/JPY", "currency/USD .", "currency/USD .000", "currency/USD unit-width-narrow", "currency/EUR unit-width-full-name", "currency/USD sign-accounting", "compact-short", "compact-long", "compact-short currency/USD"];
  const numbers = [0, 1, 0.255, -12.5, 1250, 999_999, 1_234_567.891];
  return compare(t, ["en", "de", "ru"].flatMap((locale) => skeletons.flatMap((skeleton) => numbers.map((n) => ({ message: `{n, number, ::${skeleton}}`, locale, args: { n } })))));
});

const doubling = (line) => Array.from({ length: 40 }, (_, level) => line(level)).join("\n");
const po = (rule) => `msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=${rule};\\n"\nmsgid "bad"\nmsgid_plural "bad"\nmsgstr[0] "x"\nmsgstr[1] "y"\n`;
const HOSTILE = {
  "50,000 nested ICU selects": ["de.json", { bad: `${"{a,select,other{".repeat(50_000)}x${"}}".repeat(50_000)}` }],
  "50,000 nested JSON objects": ["de.json", `${'{"bad":'.repeat(50_000)}1${"}".repeat(50_000)}`],
  "50,000 nested YAML lists": ["de.yml", `bad: ${"[".repeat(50_000)}${"]".repeat(50_000)}`],
  "50,000 nested YAML blocks": ["de.yml", `bad:\n  ${"- ".repeat(50_000)}x`],
  "50,000 nested Fluent placeables": ["de.ftl", `bad = ${"{".repeat(50_000)}"x"${"}".repeat(50_000)}`],
  "50,000 nested plural formulas": ["de.po", po(`${"(".repeat(50_000)}n${")".repeat(50_000)}`)],
  "a Fluent cycle": ["de.ftl", "bad = { other }\nother = { bad }"],
  "an i18next cycle": ["de.json", { bad: "$t(bad)" }],
  "a reference bomb": ["de.ftl", `bad = { m25 }\nm0 = { "" }\n${doubling((level) => `m${level + 1} = { m${level} }{ m${level} }{ m${level} }`)}`],
  "a YAML alias bomb": ["de.yml", `a0: &a0 [x, x]\n${doubling((level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}]`)}\nbad: x`],
  "a long key over many short ones": ["de.json", { ["k".repeat(1 << 20)]: Array(100_000).fill(1), bad: "x" }],
  "plural=n%0": ["de.po", po("n%0")],
  "a hundred million fraction digits": ["de.ftl", "bad = { NUMBER($count, minimumFractionDigits: 100000000) }"],
  "a printf width of a billion": ["de.po", '#, c-format\nmsgid "bad"\nmsgstr "%(count)999999999d"'],
};

for (const [name, [file, content]] of Object.entries(HOSTILE)) {
  test(`${name} is passed over, within 512 MiB and 10 s of CPU`, async (t) => {
    const source = folder(t, { [file]: content, "en.json": { bad: "fallback" } });
    const command = ["format", "--source", source, "--default-locale", "en", "--locale", "de", "bad", "count=1", "a=1"];
    const { code, stdout, stderr } = await run("bash", ["-c", 'ulimit -v 524288 -t 10; exec "$@"', "-", binary("server-i18n"), ...command]);
    assert.deepEqual({ code, stdout }, { code: 0, stdout: "fallback\n" });
    assert.match(stderr, /warning: /);
  });
}
