// The entries of each table for one locale. A list is joined by `|`.
import { hasCoverage, languageOf, main, regionOf, supplemental } from "./source.js";

/** @typedef {import("./pack.js").Entries} Entries */

const WIDTHS = ["long", "short", "narrow"];
const UNITS = new Set(Intl.supportedValuesOf("unit"));
const RULES = { cardinal: supplemental("plurals")["plurals-type-cardinal"], ordinal: supplemental("ordinals")["plurals-type-ordinal"] };
const { timeData } = supplemental("timeData");
const { calendarPreferenceData } = supplemental("calendarPreferenceData");
const { dayPeriodRuleSet } = supplemental("dayPeriods");

/**
 * The entries whose key starts with `prefix`, without it. Alternative spellings are left out.
 * @param {Record<string, any> | undefined} object
 * @param {string} prefix
 * @returns {[string, any][]}
 */
const under = (object, prefix) => Object.entries(object ?? {}).flatMap(([key, value]) => (key.startsWith(prefix) && !key.includes("-alt") ? [[key.slice(prefix.length), value]] : []));

/**
 * Plural forms, as `other's|one=one's|few=few's`. A form that reads like `other` is left out.
 * @param {Record<string, string> | undefined} object
 * @param {string} prefix
 */
function forms(object, prefix) {
  const other = object?.[`${prefix}other`];
  return other && [other, ...under(object, prefix).flatMap(([count, form]) => (form === other ? [] : [`${count}=${form}`]))].join("|");
}

export const pluralLocales = Object.keys(RULES.cardinal);

/** @param {string} locale */
export function plurals(locale) {
  /** @type {Entries} */
  const entries = {};
  for (const [kind, all] of Object.entries(RULES)) {
    for (const [count, rule] of under(all[locale] ?? all[languageOf(locale)], "pluralRule-count-")) {
      if (count !== "other") entries[`${kind}.${count}`] = rule.split("@")[0].trim();
    }
  }
  return entries;
}

/**
 * @param {any} data
 * @param {string} system
 * @returns {Entries}
 */
function symbols(data, system) {
  const all = data[`symbols-numberSystem-${system}`];
  const { decimal, group, currencyDecimal = decimal, currencyGroup = group } = all;
  return { [`${system}.symbols`]: [decimal, group, currencyDecimal, currencyGroup, all.minusSign, all.plusSign, all.percentSign, all.exponential].join("|") };
}

/** @param {string} locale */
export function numbers(locale) {
  const data = main("numbers", locale, "numbers").numbers;
  /** @type {Entries} */
  const entries = { system: data.defaultNumberingSystem, grouping: data.minimumGroupingDigits };
  // The JSON leaves out the root's symbols for the two Arabic systems, so they are taken from locales that use them.
  for (const [system, user] of [["arab", "ar-EG"], ["arabext", "ps"]]) Object.assign(entries, symbols(main("numbers", user, "numbers").numbers, system));
  for (const system of new Set(["latn", ...under(data, "symbols-numberSystem-").map(([name]) => name)])) {
    const [decimal, percent, currency] = ["decimal", "percent", "currency"].map((kind) => data[`${kind}Formats-numberSystem-${system}`]);
    /** @type {Entries} */
    const own = { decimal: decimal?.standard, percent: percent?.standard, currency: currency?.standard, accounting: currency?.accounting, name: forms(currency, "unitPattern-count-") };
    // ICU and ICU4X both put a Burmese currency's name after the amount, where this JSON has it before.
    if (languageOf(locale) === "my") own.name = "{0} {1}";
    for (const [kind, patterns] of Object.entries({ short: decimal?.short?.decimalFormat, long: decimal?.long?.decimalFormat, money: currency?.short?.standard })) {
      for (let magnitude = 3; magnitude < 20; magnitude++) own[`${kind}${magnitude}`] = forms(patterns, `1${"0".repeat(magnitude)}-count-`);
    }
    Object.assign(entries, symbols(data, system));
    for (const [key, value] of Object.entries(own)) if (value !== entries[`latn.${key}`]) entries[`${system}.${key}`] = value;
  }
  return entries;
}

/** @type {Entries} */
export const digits = Object.fromEntries(under(supplemental("numberingSystems").numberingSystems, "").map(([name, system]) => [`${name}.digits`, system["_digits"]]));

/** @param {string} locale */
export function currencies(locale) {
  /** @type {Entries} */
  const entries = {};
  for (const [code, currency] of under(main("numbers", locale, "currencies").numbers.currencies, "")) {
    if (currency.symbol !== code) entries[code] = currency.symbol;
    entries[`${code}.narrow`] = currency["symbol-alt-narrow"];
    // `currency_names` has the names in the other languages.
    if (!hasCoverage(locale)) entries[`${code}.name`] = forms(currency, "displayName-count-") ?? currency.displayName;
    if (entries[`${code}.name`] === code) delete entries[`${code}.name`];
    for (const key of ["pattern", "decimal", "group"]) entries[`${code}.${key}`] = currency[key];
  }
  return entries;
}

/** @type {Entries} */
export const decimals = Object.fromEntries(under(supplemental("currencyData").currencyData.fractions, "").map(([code, fraction]) => [`${code}.decimals`, fraction["_digits"]]));

/** @param {string} locale */
export function units(locale) {
  const [data, fields] = [main("units", locale, "units").units, main("dates", locale, "dateFields").dates.fields];
  /** @type {Record<string, Entries>} */
  const byWidth = {};
  for (const width of WIDTHS) {
    /** @type {Entries} */
    const own = (byWidth[width] = { per: data[width].per.compoundUnitPattern });
    for (const [typed, unit] of under(data[width], "")) {
      const name = typed.slice(typed.indexOf("-") + 1);
      if (!name.split("-per-").every((part) => UNITS.has(part))) continue;
      own[name] = forms(unit, "unitPattern-count-");
      own[`per-${name}`] = unit.perUnitPattern;
    }
    for (const name of ["second", "minute", "hour", "day", "week", "month", "quarter", "year"]) {
      const field = fields[width === "long" ? name : `${name}-${width}`];
      for (const tense of ["past", "future"]) own[`${name}.${tense}`] = forms(field[`relativeTime-type-${tense}`], "relativeTimePattern-count-");
      for (const [distance, word] of under(field, "relative-type-")) own[`${name}.${distance}`] = word;
    }
  }
  // The other widths hold only what differs from the short one.
  return Object.fromEntries(Object.keys({ ...byWidth.long, ...byWidth.short, ...byWidth.narrow }).flatMap((key) => WIDTHS.flatMap((width) => (width !== "short" && byWidth[width][key] === byWidth.short[key] ? [] : [[`${width[0]}.${key}`, byWidth[width][key]]]))));
}

/**
 * The name of each hour's part of the day.
 * @param {string} locale
 * @param {Record<string, string>} names
 */
function partsOfDay(locale, names) {
  const rules = under(dayPeriodRuleSet[locale] ?? dayPeriodRuleSet[languageOf(locale)], "").filter(([, rule]) => rule["_from"]);
  return Array.from({ length: 24 }, (_, hour) => {
    const found = rules.find(([, rule]) => {
      const [from, before] = [rule["_from"], rule["_before"]].map((time) => Number.parseInt(time, 10));
      return from < before ? from <= hour && hour < before : from <= hour || hour < before;
    });
    return (found && names[found[0]]) ?? names[hour < 12 ? "am" : "pm"];
  }).join("|");
}

/**
 * @param {string} locale
 * @param {any} [other] Another calendar, whose months, eras and skeletons replace the Gregorian ones.
 */
export function dates(locale, other) {
  const gregorian = main("dates", locale, "ca-gregorian").dates.calendars.gregorian;
  const { fields } = main("dates", locale, "dateFields").dates;
  const [calendar, region] = [other ?? gregorian, regionOf(locale)];
  /** @type {Entries} */
  const entries = { hour: (timeData[`${languageOf(locale)}-${region}`] ?? timeData[region] ?? timeData["001"])["_preferred"] };
  const list = (/** @type {Record<string, string>} */ names) => under(names, "").map(([, name]) => name).join("|");
  const text = (/** @type {any} */ pattern) => pattern["_value"] ?? pattern;

  for (const [width, name, era] of [[3, "abbreviated", "eraAbbr"], [4, "wide", "eraNames"], [5, "narrow", "eraNarrow"], [6, "short"]]) {
    for (const [format, alone, names] of [["M", "L", calendar.months], ["E", "c", gregorian.days]]) {
      if (!names.format[name]) continue;
      entries[`${format}${width}`] = list(names.format[name]);
      if (list(names["stand-alone"][name]) !== list(names.format[name])) entries[`${alone}${width}`] = list(names["stand-alone"][name]);
    }
    if (era) entries[`G${width}`] = list(calendar.eras[era]);
  }
  for (const length of ["full", "long", "medium", "short"]) {
    entries[`date.${length}`] = text(calendar.dateFormats[length]);
    entries[`time.${length}`] = text(gregorian.timeFormats[length]);
    entries[`join.${length}`] = gregorian["dateTimeFormats-atTime"]?.standard[length] ?? gregorian.dateTimeFormats[length];
  }
  for (const [skeleton, pattern] of under(calendar.dateTimeFormats.availableFormats, "")) if (/^[GyMEcdhHmsv]+$/.test(skeleton)) entries[`:${skeleton}`] = text(pattern);
  for (const [letter, item, field = item.toLowerCase()] of [["G", "Era"], ["y", "Year"], ["M", "Month"], ["E", "Day-Of-Week", "weekday"], ["d", "Day"], ["H", "Hour"], ["m", "Minute"], ["s", "Second"], ["v", "Timezone", "zone"]]) {
    entries[`append.${letter}`] = calendar.dateTimeFormats.appendItems[item].replace("{2}", `'${fields[field].displayName.replaceAll("'", "''")}'`);
  }
  const periods = gregorian.dayPeriods.format.abbreviated;
  entries.a3 = `${periods.am}|${periods.pm}`;
  if (Object.entries(entries).some(([key, pattern]) => /^(:|time)/.test(key) && pattern?.includes("B"))) entries.B3 = partsOfDay(locale, periods);
  return entries;
}

/**
 * @param {string} locale
 * @returns {Entries}
 */
export function calendars(locale) {
  const [calendar] = calendarPreferenceData[regionOf(locale)] ?? ["gregorian"];
  const data = calendar !== "gregorian" && main(`cal-${calendar}`, locale, `ca-${calendar}`);
  return data ? { calendar, ...dates(locale, data.dates.calendars[calendar]) } : {};
}
