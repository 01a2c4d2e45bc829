// Holds plurals, numbers and dates against Node's Intl. With INTL_LOCALES=all the differences in every other language
// are counted too, and with INTL_SHOW=n it prints n differences.
import assert from "node:assert/strict";
import test from "node:test";
import { IntlMessageFormat } from "intl-messageformat";
import { cli, folder } from "./support.js";

const LETTERS = [..."abcdefghijklmnopqrstuvwxyz"];
const CODES = LETTERS.flatMap((a) => LETTERS.flatMap((b) => [a + b, ...LETTERS.map((c) => a + b + c)]));
const LANGUAGES = Intl.PluralRules.supportedLocalesOf(CODES).filter((code) => !code.includes("-") && code !== "und");
const TAGS = "sr-Latn sr-Cyrl-BA sr-ME uz-Cyrl uz-Arab az-Cyrl bs-Cyrl ff-Adlm pa-Arab zh-Hant hi-Latn kok-Latn pt-PT pt-AO pt-BR en-GB es-419".split(" ");
const GRID = "en en-GB en-IN de de-CH fr fr-CA es es-MX it pt pt-PT nl sv fi pl cs ru uk sr-Latn tr el he ar ar-EG fa hi bn th vi id ja ko zh zh-TW gsw ckb".split(" ");
const LOCALES = process.env.INTL_LOCALES === "all" ? Intl.NumberFormat.supportedLocalesOf([...new Set([...LANGUAGES, ...TAGS, ...GRID])]) : GRID;

const NUMBERS = [0, 1, 2, 5, -1, 0.256, -12.5, 1000, 1250, 21_000, 999_999, 1_234_567.891, 0.000_42];
const DATES = ["2026-03-05T14:07:09.250Z", "2025-12-31T00:30:00Z", "2024-07-21T09:05:45Z", "1999-10-10T12:00:00Z"];
const NUMBER_SKELETONS = [
  ".00", "@@#", "000", "group-off", "sign-always", "sign-except-zero .", "scale/100", ". rounding-mode-floor",
  "percent", "percent .0", "percent sign-always", "percent compact-short", "compact-short", "compact-long", "compact-short .0 sign-always",
  "currency/USD", "currency/EUR sign-always", "currency/JPY", "currency/CHF .", "currency/KWD", "currency/CAD unit-width-narrow", "currency/USD sign-accounting",
  "currency/EUR unit-width-full-name", "currency/USD unit-width-full-name precision-integer", "currency/EUR compact-short",
  "scientific", "engineering", "E0", "EE+!0", "scientific .00", "unit/megabyte", "unit/percent", "unit/celsius unit-width-narrow", "unit/kilometer-per-hour",
  "unit/megabit-per-second unit-width-full-name", "unit/liter-per-acre", "measure-unit/length-meter unit-width-full-name", "unit/day unit-width-full-name compact-long",
];
const DATE_SKELETONS = [
  "yMd", "yyMMdd", "yMMMd", "yMMMMd", "yMMMEd", "yMMMMEEEEd", "yM", "yMMM", "yMMMM", "Md", "MMMd", "MMMMd", "MEd", "MMMMEEEEd", "y", "MMMM", "MMM", "d", "EEEE", "Ed", "GyMMMd",
  "jm", "jms", "j", "Hm", "HHmm", "Hmm", "hm", "hhmmss", "H", "Km", "km", "mmss", "ms", "EEEEjm", "EHm", "MMMdjm", "yMdjms", "yMMMMdHm", "jmz", "Hmszzzz",
];
const NUMBER_OPTIONS = [
  { numberingSystem: "latn" }, { numberingSystem: "arab" }, { numberingSystem: "deva", style: "percent" }, { numberingSystem: "hanidec", notation: "compact" },
  { notation: "engineering" }, { style: "unit", unit: "kilogram", unitDisplay: "long" }, { style: "currency", currency: "USD", currencyDisplay: "code" },
  { style: "currency", currency: "EUR", maximumFractionDigits: 3 },
];
const LENGTHS = ["short", "medium", "long", "full"];
const DATE_OPTIONS = [
  ...LENGTHS.flatMap((length) => [{ dateStyle: length }, { timeStyle: length }, { dateStyle: length, timeStyle: "short" }]),
  { timeStyle: "short", timeZone: "Asia/Tokyo" }, { timeStyle: "medium", hourCycle: "h23" }, { timeStyle: "short", hourCycle: "h12" },
  { dateStyle: "long", numberingSystem: "latn", calendar: "gregory" }, { minute: "2-digit", second: "2-digit", fractionalSecondDigits: 2 },
  { hour: "numeric", minute: "2-digit", timeZone: "America/New_York", timeZoneName: "long" },
];

const utc = { getDateTimeFormat: (locale, options) => new Intl.DateTimeFormat(locale, { timeZone: "UTC", ...options }) };
const formatters = { ...utc, getNumberFormat: (...given) => new Intl.NumberFormat(...given), getPluralRules: (...given) => new Intl.PluralRules(...given) };

/** A style is a message, the values to try it with, and a function from a locale to Node's formatter. */
const icu = (message, values, read = (value) => value) => ({
  message,
  values,
  reference(locale) {
    const format = new IntlMessageFormat(message, locale, undefined, { formatters });
    return (v) => format.format({ v: read(v) });
  },
});
const i18next = (name, options, values, reference) => ({ message: `{{v, ${name}(${Object.entries(options).map((pair) => pair.join(": ")).join("; ")})}}`, values, reference });
const numberOptions = (options, values = NUMBERS) => i18next("number", options, values, (locale) => new Intl.NumberFormat(locale, options).format);
const dateOptions = (options) => i18next("datetime", options, DATES, (locale) => (v) => utc.getDateTimeFormat(locale, options).format(new Date(v)));

/** Each style with each value in each locale, as we write it and as Node does. */
async function compare(t, syntax, styles, locales) {
  const catalog = Object.fromEntries(styles.map(({ message }, key) => [`k${key}`, message]));
  const source = folder(t, Object.fromEntries(["en", ...locales].map((locale) => [`${locale}.json`, catalog])));
  const cases = locales.flatMap((locale) => styles.flatMap(({ message, values, reference }, key) => {
    const format = reference(locale);
    return values.map((v) => ({ locale, key: `k${key}`, args: { v }, message, want: format(v) }));
  }));
  const input = cases.map(({ locale, key, args }) => JSON.stringify({ locale, key, args })).join("\n");
  const { stdout, stderr } = await cli(["format", "--source", source, "--default-locale", "en", "--syntax", syntax, "--batch"], { input });
  const lines = stdout.trim().split("\n");
  assert.equal(lines.length, cases.length, stderr);
  return cases.map(({ locale, message, args, want }, index) => ({ locale, message, value: args.v, want, got: JSON.parse(lines[index]).text ?? "" }));
}

/** Node writes a plain space where CLDR has a narrow one before AM and PM. */
const isSame = ({ got, want }) => got.replaceAll("\u202f", " ") === want.replaceAll("\u202f", " ");
const digitsAndSigns = (text) => text.match(/\p{N}+|[-+−%٪()]/gu)?.join(" ");

/** Each known difference: its locales, the styles that have it, what Node writes, and what we write in its place. */
const EXCEPTIONS = [
  // Node has another release of CLDR, in which zones and the halves of the day have other names.
  ["fr", /time|jmz/, "UTC", "TU"],
  ["ar ar-EG", /time|jmz/, "UTC", "التوقيت العالمي"],
  ["bn", /time|jmz/, "UTC", "ইউটিসি"],
  ["ko", /date|time/, "AM", "오전"],
  ["ko", /date|time/, "PM", "오후"],
  ["ckb", /zzzz|timeStyle: full/, " +", " \u200f+"],
  ["uk", /New_York/, "північноамериканським східним стандартним часом", "східним стандартним часом (EST)"],
  ["uk", /New_York/, "північноамериканським східним літнім часом", "східним літнім часом (EDT)"],
  // Where a locale has no name for a zone, Node gives the offset, and ICU4X the city with a mark for standard or summer time.
  ["gsw", /New_York/, "GMT-05:00", "New York (+0)"],
  ["gsw", /New_York/, "GMT-04:00", "New York (+1)"],
  ["ckb", /New_York/, "گرینیچ -٠٥:٠٠", "کاتی New York فەرمی"],
  ["ckb", /New_York/, "گرینیچ -٠٤:٠٠", "کاتی New York هاوینە"],
  // With Arabic digits in a locale that does not use them, Node has signs of that locale's own, and we have the usual ones.
  ["sv", /numberingSystem: arab/, "\u00a0", "٬"],
  ["sv", /numberingSystem: arab/, "−", "-"],
  ["ko", /numberingSystem: arab/, "\u200f-", "\u061c-"],
  ["zh-TW", /numberingSystem: arab/, "-", "\u061c-"],
  // After a compact number, the unit has another plural form.
  ["ar ar-EG", /unit\/day .*compact-long/, "يومًا", "يوم"],
];

const isKnown = ({ locale, message, got, want }) =>
  EXCEPTIONS.some(([locales, styles, theirs, ours]) => locales.split(" ").includes(locale) && styles.test(message) && isSame({ got, want: want.replaceAll(theirs, ours) }));

/** In the grid's locales, each text must be Node's, or differ from it exactly as an exception says. */
function hold(t, results) {
  const different = results.filter((result) => !isSame(result));
  const wrong = different.filter(({ got, want }) => digitsAndSigns(got) !== digitsAndSigns(want));
  t.diagnostic(`${results.length} cases: ${different.length} differ in their text, ${wrong.length} in digits or signs`);
  for (const result of different.slice(0, Number(process.env.INTL_SHOW ?? 0))) t.diagnostic(JSON.stringify(result));
  assert.deepEqual(different.filter((result) => GRID.includes(result.locale) && !isKnown(result)).slice(0, 20), []);
}

test("every language has Intl's plural and ordinal categories", async (t) => {
  const arms = ["zero", "one", "two", "few", "many", "other"].map((category) => `${category} {${category}}`).join(" ");
  const integers = [...Array(125).keys(), 200, 300, 600, 800, 1000, 1001, 2000, 10_000, 40_000, 100_000, 1_000_000, 2_000_000];
  const style = (kind, type, values) => ({ message: `{v, ${kind}, ${arms}}`, values, reference: (locale) => Intl.PluralRules.prototype.select.bind(new Intl.PluralRules(locale, { type })) });
  const styles = [style("plural", "cardinal", [...integers, -1, 0.1, 0.5, 1.1, 1.5, 2.2, 0.11, 3.04, 10.1, 21.21]), style("selectordinal", "ordinal", integers)];
  const results = await compare(t, "icu", styles, [...LANGUAGES, ...TAGS]);
  t.diagnostic(`${LANGUAGES.length} languages`);
  assert.ok(LANGUAGES.length > 200);
  assert.deepEqual([...new Set(results.filter((result) => !isSame(result)).map(({ locale }) => locale))], []);
});

test("number styles read as in intl-messageformat", async (t) => {
  const styles = ["", ", integer", ", percent", ...NUMBER_SKELETONS.map((skeleton) => `, ::${skeleton}`)];
  hold(t, await compare(t, "icu", styles.map((style) => icu(`{v, number${style}}`, NUMBERS)), LOCALES));
});

test("date and time styles read as in intl-messageformat", async (t) => {
  const styles = ["date", "time", ...LENGTHS.flatMap((length) => [`date, ${length}`, `time, ${length}`]), ...DATE_SKELETONS.map((skeleton) => `date, ::${skeleton}`)];
  hold(t, await compare(t, "icu", styles.map((style) => icu(`{v, ${style}}`, DATES, (text) => new Date(text))), LOCALES));
});

test("options read as in Intl", async (t) => {
  const relative = [{ range: "day", numeric: "auto" }, { range: "hour", style: "short" }, { range: "year", style: "narrow" }].map((options) =>
    i18next("relativetime", options, [-2, -1, 0, 1, 1.5, 5, 1200], (locale) => (v) => new Intl.RelativeTimeFormat(locale, options).format(v, options.range)));
  hold(t, await compare(t, "i18next", [...NUMBER_OPTIONS.map((options) => numberOptions(options)), ...DATE_OPTIONS.map(dateOptions), ...relative], LOCALES));
});

test("every unit reads as in Intl, alone and in a ratio, in each width", async (t) => {
  // Node leaves the hour out of a short `percent-per-hour`.
  const units = Intl.supportedValuesOf("unit").flatMap((unit) => [unit, `${unit}-per-hour`, `mile-per-${unit}`]).filter((unit) => unit !== "percent-per-hour");
  const styles = units.flatMap((unit) => ["long", "short", "narrow"].map((unitDisplay) => numberOptions({ style: "unit", unit, unitDisplay }, [1, 2, 5.5])));
  hold(t, await compare(t, "i18next", styles, ["en", "en-GB", "de", "fr", "pl", "ar", "ja", "zh-TW"]));
});
