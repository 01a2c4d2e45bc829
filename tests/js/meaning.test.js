// No `cdn` command changes what a server makes of a key that the command was not asked to change.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fs from "node:fs";
import test from "node:test";
import { serveFolder } from "./cdn.js";
import { cli, folder, write } from "./support.js";

/** A store with these files as they are. Those of 44492e5 name no syntax where it is ICU. */
async function published(t, files) {
  const [site, lastModified] = [folder(t, files), "2026-01-01T00:00:00.000000Z"];
  const manifest = { generator: "server-i18n", sourceLanguage: "en", updatedAt: lastModified, languages: [], files: {} };
  for (const path of Object.keys(files)) {
    const [[code, namespace], bytes] = [path.split(/[/.]/), fs.readFileSync(`${site}/${path}`)];
    if (!manifest.files[code]) manifest.languages.push({ code });
    manifest.files[code] ??= { size: 0, lastModified, namespaces: {} };
    manifest.files[code].namespaces[namespace] = { size: bytes.length, keyCount: 1, lastModified, sha256: sha256(bytes) };
  }
  write(site, { "manifest.json": manifest });
  const url = await serveFolder(t, site);
  return { site, url, cdn: (from, ...args) => cli(["cdn", "--store", site, "--from", from, ...args]) };
}

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** What a server answers to each `{ locale, key, args }`. */
async function answers(source, questions) {
  const input = questions.map((question) => JSON.stringify(question)).join("\n");
  const { stdout } = await cli(["format", "--source", source, "--default-locale", "en", "--batch"], { input });
  return stdout.split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

const merge = (locale, keys) => ["merge", "--locale", locale, "--namespace", "a", "--keys", keys];
const CLEANUP = ["cleanup-duplicates", "--target-namespace", "c", "--yes"];
const DISCOUNT = { "en/a.json": { hi: "Hi {name}" }, "de/a.json": { off: "%{n} Rabatt" } };
const FILES = { one: "One file", other: "{count} files" };

for (const [name, files, local, command, [locale, key, args, text], refusal] of [
  ["a merge into its file", DISCOUNT, { "de/a.json": { k: "x" } }, merge("de", "k"), ["de", "a.off", { n: 5 }, "%5 Rabatt"]],
  ["a merge into the default locale", DISCOUNT, { "en/a.json": { hi: "Hi" } }, merge("en", "hi"), ["de", "a.off", { n: 5 }, "%5 Rabatt"]],
  ["an upload of the default locale", DISCOUNT, { "en/a.json": { hi: "Hi %{name}" } }, ["upload-batch"], ["de", "a.off", { n: 5 }, "%5 Rabatt"]],
  ["the removal of the default locale's file", DISCOUNT, {}, ["delete-file", "--locale", "en", "--namespace", "a"], ["de", "a.off", { n: 5 }, "%5 Rabatt"]],
  ["the default locale's first file", { "en-gb/b.json": { hi: "Hi {name}" }, "de/b.json": { off: "%{n} Rabatt" } }, { "en/a.json": { k: "x" } }, ["upload-batch"], ["de", "b.off", { n: 5 }, "%5 Rabatt"]],
  ["a first ICU plural beside its suffix", { "en/a.json": { item_one: "One", item_other: "Many" } }, { "en/a.json": { k: "{n, plural, other {#}}" } }, merge("en", "k"), ["en", "a.item", { count: 1 }, "One"]],
  ["a first argument beside its context", { "en/a.json": { pal: "Friend", pal_male: "Boyfriend" } }, { "en/a.json": { k: "{name}" } }, merge("en", "k"), ["en", "a.pal", { context: "male" }, "Boyfriend"]],
  ["a merge in a syntax that reads its percent sign", { "en/a.json": { all: "100%% sure" } }, { "en/a.json": { "@@syntax": "rails", k: "%{n}" } }, merge("en", "k"), ["en", "a.all", {}, "100%% sure"]],
  ["a merge into its plural table", { "en/a.json": { files: FILES } }, { "en/a.json": { files: { title: "Files" } } }, merge("en", "files.title"), ["en", "a.files", { count: 1 }, "One file"], /would change the plural "files"/],
  ["a cleanup that finds one of its forms twice", { "en/a.json": { files: FILES }, "en/b.json": { files: { ...FILES, other: "{count} more" } } }, {}, CLEANUP, ["en", "a.files", { count: 1 }, "One file"]],
  ["a cleanup that finds its text in another syntax", { "en/a.json": { "@@syntax": "icu", off: "%{n}" }, "en/b.json": { "@@syntax": "rails", off: "%{n}" } }, {}, CLEANUP, ["en", "b.off", { n: 5 }, "5"]],
]) {
  test(`a key keeps its meaning through ${name}`, async (t) => {
    const { url, cdn } = await published(t, files);
    const shown = async () => (await answers(url, [{ locale, key, args }]))[0].text;
    assert.equal(await shown(), text);
    const { code, stderr } = await cdn(folder(t, local), ...command);
    assert.deepEqual([await shown(), code], [text, refusal ? 1 : 0], stderr);
    if (refusal) assert.match(stderr, refusal);
  });
}

const [LOCALES, NAMESPACES] = [["en", "en-GB", "de", "tr"], ["a", "b", "c"]];
const KEYS = ["hi", "off", "ok", "not_found", "item_one", "item_other", "pal", "pal_male", "files.one", "files.other", "files.title"];
const TEXTS = {
  none: ["Fine", "Good", "It''s", "100%% sure"],
  plain: ["Hi {name}", "%{n} off", "'{name}'", "{count} left"],
  icu: ["{n, plural, one {# is} other {# are}}", "'{'{name}'}'", "%{n} off", "{count} left"],
  i18next: ["Hi {{name}}", "{{count}} left", "{name}"],
  rails: ["%{n} off", "%{count} left", "%<n>d%%"],
  printf: ["%(name)s owes", "%(n)d%%"],
  "go-i18n": ["Hi {{.name}}"],
};
const ARGUMENTS = [{ n: 5, name: "Ada" }, { n: 1, name: "Ada", count: 1 }, { n: 5, name: "Ada", count: 2, context: "male" }];
/** The key that a program asks for, and that this one is a form, a context or a member of. */
const stem = (key) => key.replace(/_(one|other|male)$|\.(one|other)$/, "");
const QUESTIONS = LOCALES.flatMap((locale) =>
  NAMESPACES.flatMap((namespace) =>
    [...new Set([...KEYS, ...KEYS.map(stem)])].flatMap((own) => ARGUMENTS.map((args) => ({ locale, namespace, own, key: `${namespace}.${own}`, args }))),
  ),
);

function generator(seed) {
  let draws = 0;
  const below = (bound) => createHash("sha256").update(`${seed} ${draws++}`).digest().readUInt32BE() % bound;
  const pick = (list) => list[below(list.length)];
  const file = () => {
    const [style, keys] = [pick(Object.keys(TEXTS)), [...new Set([pick(KEYS), ...KEYS.filter(() => below(3) === 0)])]];
    const content = style !== "none" && below(4) === 0 ? { "@@syntax": style } : {};
    for (const key of keys) {
      const [[group, member], text] = [key.split("."), pick(TEXTS[pick([style, style, "none", "none", pick(Object.keys(TEXTS))])])];
      content[group] = member ? { ...content[group], [member]: text } : text;
    }
    return { keys, content };
  };
  return { below, pick, file };
}

/** Each command, with its local files, and a test of whether it was asked to change a key. */
function commands({ pick, file }) {
  const [locale, namespace, { keys, content }] = [pick(["en", ...LOCALES]), pick(NAMESPACES), file()];
  const [name, key, local] = [["--locale", locale, "--namespace", namespace], pick(keys), { [`${locale}/${namespace}.json`]: content }];
  const isOfFile = (question) => question.locale === locale && question.namespace === namespace;
  const isMerged = (question) => isOfFile(question) && (question.own === stem(key) || question.own.startsWith(key));
  const isMoved = ({ namespace, own }, stdout) =>
    stdout.split(/ -> |\n/).some((moved) => stem(moved) === `${namespace}.${stem(own)}`);
  const other = pick(NAMESPACES.filter((one) => one !== namespace));
  return [
    { args: ["merge", ...name, "--keys", key], local, isAsked: isMerged, weight: 6 },
    { args: ["upload", ...name], local, isAsked: isOfFile, weight: 2, isLocalText: isOfFile },
    {
      args: ["upload-batch"],
      local: { ...local, [`${locale}/${other}.json`]: content },
      isAsked: (question) => question.locale === locale && [namespace, other].includes(question.namespace),
      weight: 2,
      isLocalText: isOfFile,
    },
    { args: ["delete-file", ...name], isAsked: isOfFile, weight: 2 },
    { args: ["cleanup-duplicates", "--target-namespace", namespace, "--yes"], isAsked: isMoved, weight: 2 },
    { args: ["cleanup-duplicates", "--target-namespace", namespace] },
    { args: ["merge-preview", ...name, "--keys", key], local },
    { args: ["status"], local },
    { args: ["setup", "--default-locale", "en"] },
    { args: ["list-files"] },
    { args: ["detect-duplicates"] },
    { args: ["uninstall"] },
  ];
}

test("no command changes the meaning of a key that it was not asked to change", async (t) => {
  const succeeded = new Set();
  for (let seed = 0; seed < Number(process.env.SEEDS ?? 8); seed++) {
    const random = generator(seed);
    const paths = LOCALES.flatMap((locale) => NAMESPACES.map((namespace) => `${locale.toLowerCase()}/${namespace}.json`));
    const files = Object.fromEntries(paths.filter(() => random.below(3) > 0).map((path) => [path, random.file().content]));
    const { site, url, cdn } = await published(t, files);
    const contents = () => paths.filter((path) => fs.existsSync(`${site}/${path}`)).map((path) => `${path} ${fs.readFileSync(`${site}/${path}`)}`);
    let before = await answers(url, QUESTIONS);
    for (let step = 0; step < 12; step++) {
      const { args, local, isAsked, isLocalText } = random.pick(commands(random).flatMap((command) => Array(command.weight ?? 1).fill(command)));
      const [from, old] = [folder(t, local), contents()];
      const { code, stdout, stderr } = await cdn(from, ...args);
      const story = () => `seed ${seed}, step ${step}: ${args.join(" ")} ${JSON.stringify(local)}\n${stderr}${old.join("\n")}\nbecame\n${contents().join("\n")}`;
      if (code === 0) succeeded.add(args[0]);
      if (!isAsked || (code !== 0 && args[0] !== "cleanup-duplicates")) {
        assert.deepEqual(contents(), old, story());
        continue;
      }
      const [after, meant] = await Promise.all([answers(url, QUESTIONS), isLocalText ? answers(from, QUESTIONS) : []]);
      QUESTIONS.forEach((question, index) => {
        // A fallback belongs to another locale, and is held there.
        const own = (all, at = index) => (all[at]?.locale === question.locale && all[at].text !== QUESTIONS[at].key ? all[at].text : undefined);
        // A group with only `other` is no plural, and may grow.
        const isItsOne = ({ locale, key }) => locale === question.locale && key === `${question.key}.one`;
        if (question.own === "files" && !own(before, QUESTIONS.findIndex(isItsOne))) return;
        const expected = isAsked(question, stdout) ? isLocalText?.(question) && own(meant) : own(before);
        if (expected && own(after) !== expected) assert.fail(`${JSON.stringify(question)} is ${own(after)}, not ${expected}\n${story()}`);
      });
      before = after;
    }
  }
  assert.deepEqual(succeeded, new Set(commands(generator(0)).map(({ args }) => args[0])));
});
