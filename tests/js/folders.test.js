// A folder of catalogs that is deep, large or partly closed.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { germanError } from "./cdn.js";
import { binary, cli, eventually, folder, launch, listening, run, start, write } from "./support.js";

/** A command line on which permissions count, as they do not for root. */
const unprivileged = (...command) =>
  process.getuid() === 0 ? ["setpriv", ["--bounding-set=-dac_override,-dac_read_search", ...command]] : [command[0], command.slice(1)];
const asUser = (...args) => run(...unprivileged(binary("server-i18n"), ...args));
const check = (source) => ["check", "--source", source, "--default-locale", "en"];
const NAMESPACED = { "en/errors.json": { notFound: "Missing" }, "de/errors.json": { notFound: "Fehlt" } };
const VERSION_2 = { "en.yml": "other: x\n", "app.yml": "_version: 2\nerrors.notFound:\n  en: Missing\n  de: Fehlt\n" };

for (const [what, files, closed] of [["a locale's folder", NAMESPACED, "de"], ["a file of several locales", VERSION_2, "app.yml"]]) {
  test(`${what} that cannot be opened fails each command that reads it`, async (t) => {
    const [from, site] = [folder(t, files), folder(t)];
    await cli(["cdn", "--store", site, "setup", "--default-locale", "en"]);
    fs.chmodSync(`${from}/${closed}`, 0);
    const cdn = ["cdn", "--store", site, "--from", from];
    for (const args of [check(from), [...cdn, "upload-batch"], [...cdn, "status"], ["pull", "--source", from, "--out", folder(t)]]) {
      const { code, stdout, stderr } = await asUser(...args);
      assert.equal(code, 1, args.join(" "));
      assert.match(stdout + stderr, /cannot be opened: Permission denied/);
      assert.ok((stdout + stderr).includes(`${from}/${closed}`));
    }
    fs.chmodSync(`${from}/${closed}`, 0o755);
  });

  test(`${what} that cannot be opened keeps its text, and is read again when it can`, async (t) => {
    const from = folder(t, files);
    const server = await listening(launch(t, ...unprivileged(binary("fixture"), "axum", "--translations", from)));
    const says = (text) => eventually(async () => assert.equal((await germanError(server)).message, text));
    await says("Fehlt");
    fs.chmodSync(`${from}/${closed}`, 0);
    // Once the new locale is on offer, the folder has been listed since it was closed.
    write(from, { "fr.json": { errors: { notFound: "Absent" } } });
    const french = () => fetch(`${server.url}/trpc/missing?input={"id":7}`, { headers: { "accept-language": "fr" } });
    await eventually(async () => assert.match(await (await french()).text(), /Absent/));
    assert.equal((await germanError(server)).message, "Fehlt");
    fs.chmodSync(`${from}/${closed}`, 0o755);
    write(from, JSON.parse(JSON.stringify(files).replace("Fehlt", "Weg")));
    await says("Weg");
  });
}

test("a folder that can hold no catalog need not open", async (t) => {
  const from = folder(t, { "en.json": { k: "x" }, "lost+found/a": "", "private/a": "" });
  const close = (name, mode) => fs.chmodSync(path.join(from, name), mode);
  close("lost+found", 0);
  assert.equal((await asUser(...check(from))).code, 0);
  close("private", 0);
  assert.equal((await asUser(...check(from), "--pattern", "{locale}.json")).code, 0);
  for (const name of ["lost+found", "private"]) close(name, 0o755);
});

// The limit is on the memory that a process writes to. A copy of the file for each locale would be twice as much.
const LANGUAGES = "en de fr es it nl pl pt sv da".split(" ");
const LOCALES = LANGUAGES.flatMap((language) => ["", ..."AT BE CA CH IE LU NZ SG ZA".split(" ").map((region) => `-${region}`)].map((region) => language + region));
const KEYS = ["errors.notFound", ...Array.from({ length: 99 }, (_, index) => `k${index}`)];
const text = (locale) => `${locale} ${"x".repeat(400)}`;

for (const [layout, content] of [
  ["under each key", () => `_version: 2\n${KEYS.map((key) => `${key}:\n${LOCALES.map((locale) => `  ${locale}: ${text(locale)}\n`).join("")}`).join("")}`],
  ["as its root keys", () => LOCALES.map((locale) => `${locale}:\n${KEYS.map((key) => `  ${key}: ${text(locale)}\n`).join("")}`).join("")],
]) {
  test(`check reads a file with 100 locales ${layout} in 200 MiB`, async (t) => {
    const from = folder(t, { "app.yml": content() });
    const { code, stdout, stderr } = await run("sh", ["-c", 'ulimit -c 0 && ulimit -d 204800 && exec "$@"', "sh", binary("server-i18n"), ...check(from)]);
    assert.deepEqual([code, stdout.match(/100\/100/g)?.length], [0, 100], stderr);
  });

  test(`a server loads a file with 100 locales ${layout} in 200 MiB`, async (t) => {
    const server = await start(t, "fixture", ["axum", "--translations", folder(t, { "app.yml": content() })]);
    const says = async (locale) => {
      const response = await fetch(`${server.url}/trpc/missing?input={"id":7}`, { headers: { "accept-language": locale } });
      assert.equal((await response.json()).error.message, text(locale));
    };
    await Promise.all(LOCALES.map((locale) => eventually(() => says(locale), 60_000)));
    const peak = fs.readFileSync(`/proc/${server.child.pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1];
    assert.ok(peak < 204_800, `${peak} KiB`);
  });
}
