// Lists a workspace's public API with `public-api`, in lines that stay the same when private code moves.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/**
 * @typedef {object} Line One thing that a user's code can rely on.
 * @property {string} item The name of the type, trait, function or macro that it belongs to.
 * @property {string} text
 */

/** Traits that stable code cannot depend on, and the absence of a trait. */
const UNUSABLE = /^impl.* (!core::|core::\S*::(Drop|Freeze|UnsafeUnpin|TrivialClone) for)/;
const UNNAMEABLE_TRAIT = /^impl(<.*>)? _(<.*>)? for /;

/** The lines of one file of rustdoc's JSON. @param {string} lister @param {string} file */
function listCrate(lister, file) {
  const { index } = JSON.parse(fs.readFileSync(file, "utf8"));
  /** @type {[number, number | null, string][]} */
  const rows = JSON.parse(execFileSync(lister, [file], { encoding: "utf8", maxBuffer: Infinity }));
  const parents = new Map(rows.map(([id, parent]) => [id, index[parent ?? -1]]));
  const texts = new Map(rows.map(([id, , text]) => [id, text]));
  /** The outermost item around this one that is not a module. @param {any} item @returns {any} */
  const ownerOf = (item, parent = parents.get(item.id)) => (parent && !parent.inner.module ? ownerOf(parent) : item);

  return rows.filter(([, , text]) => !UNUSABLE.test(text)).flatMap(([id, , text]) => {
    const [item, owner] = [index[id], ownerOf(index[id])];
    // A trait's methods and their signatures follow from the line that says it is implemented.
    if (item.inner.function && parents.get(id)?.inner.impl?.trait) return [];
    // The bounds of an inherent `impl` belong to each of its methods.
    if (item.inner.impl?.trait === null) return [];
    const context = parents.get(id)?.inner.impl ? ` in ${texts.get(parents.get(id).id)}` : "";
    // Users cannot tell whether private fields have names, or how many there are.
    if (item.inner.struct) text = text.replace(/\(_(, _)*\)/, "");
    const name = owner.name ?? owner.inner.use?.name ?? "";
    return [text + context, ...unlisted(item, index).map((fact) => `${text} ${fact}`)].map((line) => ({ item: name, text: line, isOwner: item === owner }));
  });
}

/** What users rely on and `public-api` does not print: lists to which nothing may be added, and a macro's rules. @param {any} item @param {any} index @returns {string[]} */
function unlisted({ inner, attrs }, index) {
  /** @param {number[]} ids */
  const names = (ids) => `[${ids.map((id) => index[id].name).sort().join(", ")}]`;
  if (inner.macro) return inner.macro.split("\n").slice(1, -1).join(" ").replaceAll(/\s+/g, " ").split("=> { ... };").slice(0, -1).map((/** @type {string} */ rule) => `takes ${rule.trim()}`);
  if (inner.trait) {
    /** @param {number} id */
    const isRequired = (id) => index[id].inner.function?.has_body === false || index[id].inner.assoc_const?.value === null || index[id].inner.assoc_type?.type === null;
    return [`requires ${names(inner.trait.items.filter(isRequired))}`, ...(inner.trait.is_dyn_compatible ? ["is dyn compatible"] : [])];
  }
  const kind = (inner.struct ?? inner.variant)?.kind;
  const whole = inner.enum ?? kind?.plain ?? kind?.struct ?? (kind && { fields: kind.tuple ?? [] });
  if (!whole || attrs.includes("non_exhaustive") || whole.has_stripped_fields || whole.has_stripped_variants || whole.fields?.includes(null)) return [];
  return [`has only ${names(whole.variants ?? whole.fields)}`];
}

/**
 * The API of the `promised` crates with one set of features. Types go by the `known` names, those of a release.
 * @param {string} lister @param {string} folder @param {string} features @param {string[]} promised @param {Set<string>} [known]
 * @returns {Line[]}
 */
export function listApi(lister, folder, features, promised, known) {
  const crates = fs.readdirSync(folder).filter((file) => file.endsWith(".json")).map((file) => path.basename(file, ".json"));
  /** @param {string} name */
  const list = (name) => listCrate(lister, [path.join(folder, features, `${name}.json`)].find(fs.existsSync) ?? path.join(folder, `${name}.json`));
  const own = promised.flatMap(list);

  // `public-api` stops at a `pub use` of another crate, so the workspace's other crates are listed for those items.
  const used = promised.flatMap((name) => Object.values(JSON.parse(fs.readFileSync(path.join(folder, `${name}.json`), "utf8")).index).map((item) => item.inner.use?.source.split("::") ?? []));
  const borrowed = crates.filter((name) => !promised.includes(name) && used.some(([first]) => first === name))
    .flatMap((name) => list(name).filter(({ item }) => used.some((source) => source[0] === name && source.at(-1) === item)));

  // It also names a type by the private module that defines it. Only an item's own line keeps a path, the public one.
  const names = known ?? new Set([...own, ...borrowed].map(({ item }) => item));
  const ownType = new RegExp(`\\b(?:${crates.join("|")})::(?:[a-z_]\\w*::)*([A-Z]\\w*)`, "g");
  /** @param {string} text */
  const shorten = (text) => text.replaceAll(ownType, (_, name) => (names.has(name) ? name : "_"));
  return [
    ...own.filter(({ isOwner }) => isOwner).map(({ item, text }) => ({ item, text: `path ${text.match(/\w+(::\w+)+|\w+$/)?.[0]}` })),
    ...[...own, ...borrowed].map(({ item, text }) => ({ item, text: shorten(text) })).filter(({ text }) => !UNNAMEABLE_TRAIT.test(text)),
  ];
}
