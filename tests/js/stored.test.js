// What a release has published must open in every later one, so the files under tests/stored never change.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { serveFolder } from "./cdn.js";
import { cli, folder, root } from "./support.js";

test("a project in the first published format is read whole, and takes a merge", async (t) => {
  const cwd = folder(t, { "locales/de/mail.json": { bye: "Tschüss {{name}}" } });
  fs.cpSync(`${root}/tests/stored/cdn-1`, `${cwd}/site`, { recursive: true });
  const source = ["--source", await serveFolder(t, `${cwd}/site`), "--default-locale", "en", "--locale", "de"];
  const text = async (key) => (await cli(["format", ...source, key, "name=Ada", "n=2"])).stdout.trim();
  assert.deepEqual([await text("mail.hello"), await text("errors.gone")], ["Hallo Ada", "2 are gone"]);

  const merged = await cli(["cdn", "--store", "site", "--from", "locales", "merge", "--locale", "de", "--namespace", "mail", "--keys", "bye"], { cwd });
  assert.equal(merged.code, 0, merged.stderr);
  assert.deepEqual([await text("mail.hello"), await text("mail.bye")], ["Hallo Ada", "Tschüss Ada"]);
});

test("a project that 3e46a45 published is read whole, and each of its files takes a merge", async (t) => {
  const { args, texts } = JSON.parse(fs.readFileSync(`${root}/tests/stored/texts-3e46a45.json`, "utf8"));
  const merges = [
    ["en", "errors", "en/errors.json", { added: "+ {name}" }],
    ["de", "errors", "de/errors.json", { added: "+ {name}" }],
    ["en", "mail", "en/mail.json", { added: "+ {{name}}" }],
    ["de", "shop", "de/shop.json", { "@@syntax": "rails", added: "+ %{name}" }],
    ["pt-BR", "translations", "pt-BR/app.ftl", "added = + { $name }\n"],
    ["fr", "translations", "fr.po", 'msgid "added"\nmsgstr "+ {name}"\n'],
  ];
  const site = folder(t);
  fs.cpSync(`${root}/tests/stored/cdn-3e46a45`, site, { recursive: true });
  const format = ["format", "--source", await serveFolder(t, site), "--default-locale", "en", "--batch"];
  const assertTexts = async () => {
    const { stdout, stderr } = await cli(format, { input: texts.map(([locale, key]) => JSON.stringify({ locale, key, args })).join("\n") });
    assert.deepEqual([stdout.trim().split("\n").map((line) => JSON.parse(line).text), stderr], [texts.map((row) => row[2]), ""]);
  };
  await assertTexts();
  for (const [locale, namespace, path, content] of merges) {
    const merge = ["merge", "--locale", locale, "--namespace", namespace, "--keys", "added"];
    const { code, stderr } = await cli(["cdn", "--store", site, "--from", folder(t, { [path]: content }), ...merge]);
    assert.equal(code, 0, stderr);
    texts.push([locale, namespace === "translations" ? "added" : `${namespace}.added`, "+ Ada"]);
    await assertTexts();
  }
});
