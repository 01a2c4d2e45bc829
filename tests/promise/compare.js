// Says what today's API breaks of a release's.
/** @import { Line } from "./api.js" */
/** @import { Package } from "./packages.js" */
import fs from "node:fs";
import path from "node:path";
import { listApi } from "./api.js";
import { listDependencies, listFeatures } from "./packages.js";

/**
 * @typedef {object} Allowance A change that looks like a break and is none.
 * @property {string} was The release's line.
 * @property {string} now Today's line, which is held in its place.
 * @property {string} reason
 */

/** The lines with all features, with the default ones and with none. @param {string} lister @param {string} folder @param {string[]} promised @param {Set<string>} [known] */
function read(lister, folder, promised, known) {
  const crates = promised.map((name) => name.replaceAll("-", "_"));
  const api = listApi(lister, folder, "", crates, known);
  const names = known ?? new Set(api.map(({ item }) => item));
  /** @type {Package[]} */
  const all = JSON.parse(fs.readFileSync(path.join(folder, "cargo.metadata"), "utf8")).packages;
  const packages = all.filter(({ name }) => promised.includes(name));
  const lines = [...api, ...packages.flatMap(listFeatures), ...listDependencies(packages, api)];
  return { names, sets: [lines, ...["default", "none"].map((features) => listApi(lister, folder, features, crates, names))] };
}

/** @param {Line[]} lines */
const byText = (lines) => new Map(lines.map((line) => [line.text, line]));

/**
 * Each folder holds the rustdoc JSON of a workspace, and its `cargo.metadata`.
 * @param {string} lister The program `list-api`.
 * @param {string} releaseFolder @param {string} todayFolder @param {string[]} promised @param {Allowance[]} allowances
 * @returns {{ held: number, breaks: { item: string, message: string }[] }}
 */
export function compare(lister, releaseFolder, todayFolder, promised, allowances) {
  const release = read(lister, releaseFolder, promised);
  const [before, after] = [release, read(lister, todayFolder, promised, release.names)].map(({ sets }) => sets.map(byText));

  /** @param {Allowance} allowance */
  const applies = ({ was, now, reason }) => reason && before[0].has(was) && !after[0].has(was) && after[0].has(now);
  const replacements = new Map(allowances.filter(applies).map(({ was, now }) => [was, now]));
  const breaks = [...before[0].values()].flatMap(({ item, text }) => {
    const lostIn = before.findIndex((lines, set) => lines.has(text) && !after[set].has(replacements.get(text) ?? text));
    if (lostIn < 0) return [];
    const added = [...after[0].values()].filter((line) => lostIn === 0 && line.item === item && !before[0].has(line.text));
    const what = ["lost or changed", "needs a feature that is not a default one", "needs a feature"][lostIn];
    return [{ item, message: [what, `was: ${text}`, ...added.map((line) => `new: ${line.text}`)].join("\n  ") }];
  });
  for (const { was, now } of allowances.filter((allowance) => !applies(allowance))) {
    breaks.push({ item: "compatible.json", message: `this entry has no reason, or matches no change\n  was: ${was}\n  now: ${now}` });
  }
  return { held: before[0].size, breaks };
}
