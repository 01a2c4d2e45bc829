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
