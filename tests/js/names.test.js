// The names of zones and currencies, and Persian dates, where Node has another release of CLDR and is no judge.
import assert from "node:assert/strict";
import test from "node:test";
import { cli, folder } from "./support.js";

/** Each row is a locale, an i18next format, a value, and the text that it gives. */
async function holds(t, rows) {
  const catalog = Object.fromEntries(rows.map(([, format], key) => [`k${key}`, `{{v, ${format}}}`]));
  const source = folder(t, Object.fromEntries(["en", ...rows.map(([locale]) => locale)].map((locale) => [`${locale}.json`, catalog])));
  const input = rows.map(([locale, , v], key) => JSON.stringify({ locale, key: `k${key}`, args: { v } })).join("\n");
  const { stdout } = await cli(["format", "--source", source, "--default-locale", "en", "--syntax", "i18next", "--batch"], { input });
  assert.deepEqual(stdout.trim().split("\n").map((line, key) => [...rows[key].slice(0, 3), JSON.parse(line).text]), rows);
}

const [WINTER, SUMMER] = ["2026-01-15T12:00:00Z", "2026-07-15T12:00:00Z"];
const zone = (name, style) => `datetime(hour: 2-digit; minute: 2-digit; hourCycle: h23; timeZone: ${name}; timeZoneName: ${style})`;

test("a zone has its own name, its metazone's or its place's, and else its offset", (t) => holds(t, [
  ["en", zone("Europe/Berlin", "long"), SUMMER, "14:00 Central European Summer Time"],
  ["en", zone("Europe/Berlin", "short"), SUMMER, "14:00 GMT+2"],
  ["en-GB", zone("Europe/Berlin", "short"), SUMMER, "14:00 CEST"],
  ["en", zone("Europe/London", "long"), SUMMER, "13:00 British Summer Time"],
  ["en", zone("Europe/London", "long"), WINTER, "12:00 Greenwich Mean Time"],
  ["en", zone("Europe/London", "longGeneric"), WINTER, "12:00 British Time"],
  ["en", zone("US/Pacific", "shortGeneric"), WINTER, "04:00 PT"],
  ["en", zone("America/Phoenix", "longGeneric"), SUMMER, "05:00 Mountain Time"],
  // Troll has a summer time that the rest of Greenwich Mean Time lacks.
  ["en", zone("Antarctica/Troll", "long"), SUMMER, "14:00 GMT+02:00"],
  ["en", zone("Antarctica/Troll", "longGeneric"), WINTER, "12:00 Troll Station Time"],
  ["en", zone("Asia/Kathmandu", "shortOffset"), WINTER, "17:45 GMT+5:45"],
  ["en", zone("Etc/GMT+5", "long"), WINTER, "07:00 GMT-05:00"],
  ["en", zone("America/New_York", "long"), "1880-01-01T12:00:00Z", "07:03 GMT-04:56:02"],
  // The last second in one metazone, and the first in the next.
  ["en", zone("America/Cancun", "long"), "2015-02-01T07:59:59Z", "01:59 Central Standard Time"],
  ["en", zone("America/Cancun", "long"), "2015-02-01T08:00:00Z", "03:00 Eastern Standard Time"],
  ["de-AT", zone("Europe/Vienna", "long"), WINTER, "13:00 Mitteleuropäische Normalzeit"],
  ["nb", zone("Europe/Oslo", "long"), WINTER, "13:00 normaltid for Sentral-Europa"],
  ["fa", zone("America/Lima", "shortOffset"), WINTER, "۰۷:۰۰ (\u200e−۵ گرینویچ)"],
  ["de", zone("America/Lima", "shortOffset; numberingSystem: arab"), WINTER, "٠٧:٠٠ GMT-٥"],
  ["fr", zone("America/Lima", "longOffset"), WINTER, "07:00 UTC-05:00"],
]));

test("a currency's name follows the plural rules and the locale's parents", (t) => {
  const name = (code) => `currency(currency: ${code}; currencyDisplay: name; minimumFractionDigits: 0)`;
  return holds(t, [
    ["en", name("USD"), 1, "1 US dollar"],
    ["en", name("USD"), 1.5, "1.5 US dollars"],
    ["en", name("ZZZ"), 2, "2 ZZZ"],
    ["ru", name("RUB"), 21, "21 российский рубль"],
    ["ru", name("RUB"), 3, "3 российских рубля"],
    ["ru", name("RUB"), 5, "5 российских рублей"],
    ["nb", name("NOK"), 2, "2 norske kroner"],
    ["zh-TW", name("EUR"), 2, "2 歐元"],
    ["gsw", name("CHF"), 2, "2 Schwiizer Franke"],
  ]);
});

test("the Persian year begins at the equinox, also where that leaves the cycle of 33 years", (t) => {
  const date = "datetime(year: numeric; month: numeric; day: numeric; numberingSystem: latn)";
  return holds(t, [
    ["fa", date, "2025-03-20", "1403/12/30"],
    ["fa", date, "2025-03-21", "1404/1/1"],
    ["fa", date, "2025-09-22", "1404/6/31"],
    ["fa", date, "2025-09-23", "1404/7/1"],
    ["fa", date, "2124-03-19", "1502/12/29"],
    ["fa", date, "2124-03-20", "1503/1/1"],
    ["fa", date, "2125-03-20", "1503/12/30"],
    ["fa", date, "0622-03-21", "1/1/1"],
    ["fa", date, "0622-03-20", "0/12/29"],
  ]);
});
