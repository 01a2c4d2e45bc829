// Writes the tables that server-sdk embeds.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pack } from "./pack.js";
import { installed, locales } from "./source.js";
import { calendars, currencies, dates, decimals, digits, numbers, pluralLocales, plurals, units } from "./tables.js";

const out = path.join(import.meta.dirname, "../server-sdk/src/format/cldr");
const icu4x = JSON.parse(execFileSync("cargo", ["run", "--quiet"], { cwd: path.join(import.meta.dirname, "icu4x"), encoding: "utf8", maxBuffer: 1 << 28 }));

/** @param {Record<string, import("./pack.js").Entries>} byLocale */
const packAll = (byLocale) => pack(Object.keys(byLocale), (locale) => byLocale[locale]);

const tables = {
  plurals: pack(pluralLocales, plurals),
  numbers: pack(locales, numbers, digits),
  currencies: pack(locales, currencies, decimals),
  currency_names: packAll(icu4x.currencyNames),
  units: pack(locales, units),
  dates: pack(locales, dates),
  calendars: pack(locales, calendars, { "persian.early": icu4x.earlyPersianYears.join("|") }),
  zones: packAll({ und: icu4x.zones }),
  zone_names: packAll(icu4x.zoneNames),
};
for (const [name, bytes] of Object.entries(tables)) {
  fs.writeFileSync(path.join(out, `${name}.bin`), bytes);
  console.log(`${name}: ${bytes.length} bytes`);
}
fs.copyFileSync(installed("cldr-core/LICENSE"), path.join(out, "LICENSE"));
