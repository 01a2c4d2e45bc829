import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { serveFolder } from "./cdn.js";
import { clientOf, startMinio, withoutMinio } from "./s3.js";
import { binary, cli, eventually, folder, input, launch, request, root, run, start, write } from "./support.js";

test("a message goes from Rust source to a running server, and changes there", async (t) => {
  const [cwd, env] = [folder(t), { WEBHOOK_SECRET: "whsec_test" }];
  const ok = async (...args) => {
    const { code, stderr } = await cli(args, { cwd, env });
    assert.equal(code, 0, stderr);
  };
  await ok("extract", "--code", `${root}/examples/blog/src`, "--out", "locales/en.json");
  write(cwd, { "locales/sv.json": { errors: { notFound: "{id} finns inte", postAlreadyExists: "{title} finns redan" } } });
  await ok("check", "--source", "locales", "--default-locale", "en", "--code", `${root}/examples/blog/src`);
  await ok("cdn", "--store", "site", "setup", "--default-locale", "en");
  await ok("cdn", "--store", "site", "--from", "locales", "upload-batch");

  const blog = await start(t, "blog", ["--port", "0", "--translations", await serveFolder(t, `${cwd}/site`)], env);
  const message = async () => (await request(`${blog.url}/trpc/getUser?${input({ id: "9" })}`, { language: "sv" })).body.error.message;
  assert.equal(await message(), "9 finns inte");
  write(cwd, { "locales/sv.json": { errors: { notFound: "Hittar inte {id}" } } });
  const merge = ["merge", "--locale", "sv", "--namespace", "translations", "--keys", "errors.notFound"];
  await ok("cdn", "--store", "site", "--from", "locales", ...merge, "--notify", `${blog.url}/webhooks/i18n`);
  assert.equal(await message(), "Hittar inte 9");
});

async function onDisk(t) {
  const home = folder(t);
  const url = await serveFolder(t, home);
  return { name: (project) => `${home}/${project}`, url: (project) => `${url}/${project}`, plant: async (path) => write(home, { [path]: "theirs" }) };
}

async function inBucket(t) {
  const { endpoint, put } = await startMinio(t);
  return {
    env: clientOf(endpoint),
    name: (project) => `s3://bucket/public/${project}`,
    url: (project) => `${endpoint}/bucket/public/${project}`,
    plant: (path) => put(`public/${path}`, "theirs"),
  };
}

const PO = `msgid ""\nmsgstr "Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\\n"
#, python-format\nmsgid "One file."\nmsgid_plural "%d files."\nmsgstr[0] "l'%(who)s #1 {}"\nmsgstr[1] "%d pliki"\nmsgstr[2] "%d plików"\n`;

for (const [open, skip] of [[onDisk, false], [inBucket, withoutMinio]]) {
  test(`publishing ${open.name}`, { skip }, async (t) => {
    const store = await open(t);
    let serial = 0;
    const project = async (t, files) => {
      const [name, from] = [`p${serial++}`, folder(t, files)];
      const base = ["cdn", "--store", store.name(name), "--from", from];
      const cdn = (...args) => cli([...base, ...args], { env: store.env });
      await cdn("setup", "--default-locale", "en");
      const format = async (source, locale, ...rest) => (await cli(["format", "--source", source, "--default-locale", "en", "--locale", locale, ...rest])).stdout.trim();
      return { name, from, base, cdn, format, url: store.url(name), get: async (path) => JSON.parse((await request(`${store.url(name)}/${path}`)).text) };
    };

    await t.test("status and previews show what would change, and change nothing", async (t) => {
      const { cdn, from, get, url } = await project(t, { "en/common.json": { a: "1", b: "2", nav: { home: "3" } } });
      assert.match((await cdn("status")).stdout, /en\/common.json: 3 added/);
      await cdn("upload", "--locale", "en", "--namespace", "common");
      const before = await get("manifest.json");
      assert.match((await cdn("upload-batch")).stdout, /up to date/);
      write(from, { "en/common.json": { a: "new", c: "4", d: "not asked for", nav: { home: "3" } } });
      const merge = ["--locale", "en", "--namespace", "common", "--keys", "a,c,nav"];
      assert.match((await cdn("merge-preview", ...merge)).stdout, /added +c: "4"\n +changed +a: "1" -> "new"\n +unchanged nav.home/);
      assert.deepEqual(await get("manifest.json"), before);
      await cdn("merge", ...merge);
      assert.deepEqual(await get("en/common.json"), { a: "new", b: "2", c: "4", nav: { home: "3" } });
      if (store.env) {
        const { headers } = await request(`${url}/en/common.json`);
        assert.deepEqual([headers.get("content-type"), headers.get("cache-control")], ["application/json", "public, max-age=0, must-revalidate"]);
      }
    });

    await t.test("a batch with one mistake publishes nothing", async (t) => {
      const { cdn } = await project(t, { "en/a.json": { k: "{name}" }, "de/a.json": { k: "{nom}" } });
      const { code, stderr } = await cdn("upload-batch");
      assert.deepEqual([code, (await cdn("list-files")).stdout], [1, ""]);
      assert.match(stderr, /de\/a.json:1:\d+: .*no argument `nom`/);
    });

    await t.test("every format keeps its meaning, or is refused with the reason", async (t) => {
      for (const [files, key] of [
        [{ "pl.po": PO.replace('"%d files."', '"%d files of %(who)s."') }, "One file."],
        [{ "pl/app.ftl": "-brand = X\nerrors-not-found = { $count ->\n [few] { -brand } { $count }\n *[other] { $who }\n}\n" }, "errors.notFound"],
        [{ "pl/app.json": { k_one: "''", k_few: "few", k_many: "{{count}} $t(z)", z: "z" } }, "app.k"],
        [{ "pl.yml": "pl:\n  a: x\n  a.b: '{count, plural, few {#!} other {no}}'" }, "a.b"],
      ]) {
        const { cdn, format, from, url } = await project(t, files);
        assert.equal((await cdn("upload-batch")).stderr, "");
        for (const count of [1, 22, 112]) {
          const [local, published] = await Promise.all([from, url].map((source) => format(source, "pl", key, `count=${count}`, "who=W")));
          assert.deepEqual([published, local === key], [local, false]);
        }
      }
      const { cdn } = await project(t, { "pl.po": '#, c-format\nmsgid "%.2f"\nmsgstr "%.2f zł"' });
      assert.match((await cdn("upload-batch")).stderr, /cannot be written as JSON: ICU has nothing like/);
    });

    await t.test("12 concurrent merges lose no key", async (t) => {
      const all = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`k${index}`, `text ${index}`]));
      const { cdn, get } = await project(t, { "en/common.json": all });
      const merges = await Promise.all(Object.keys(all).map((key) => cdn("merge", "--locale", "en", "--namespace", "common", "--keys", key)));
      assert.deepEqual(merges.map(({ code }) => code), Array(12).fill(0));
      assert.deepEqual([await get("en/common.json"), (await get("manifest.json")).languages[0].keyCount], [all, 12]);
    });

    await t.test("of concurrent batches, one wins whole", async (t) => {
      const { base, cdn, get } = await project(t, {});
      const paths = Array.from({ length: 40 }, (_, index) => `${index % 2 ? "de" : "en"}/n${index >> 1}.json`);
      for (let round = 0; round < 3; round++) {
        const folders = ["A", "B", "C"].map((run) => folder(t, Object.fromEntries(paths.map((path) => [path, { k: run + round }]))));
        const runs = await Promise.all(folders.map((from) => cli([...base.slice(0, -1), from, "upload-batch"], { env: store.env })));
        assert.deepEqual(runs.map(({ code }) => code), [0, 0, 0]);
        const texts = [...new Set((await Promise.all(paths.map(get))).map(({ k }) => k))];
        assert.equal(texts.length, 1, texts.join());
        const status = await cli([...base.slice(0, -1), folders["ABC".indexOf(texts[0][0])], "status"], { env: store.env });
        assert.doesNotMatch(status.stdout, /added|changed/);
      }
      assert.equal((await cdn("uninstall", "--yes")).code, 0);
    });

    await t.test("a publish that is killed midway leaves a working project, and a second run finishes it", async (t) => {
      const { base, cdn, format, from, get, url } = await project(t, { "en/a.json": { k: "old" } });
      await cdn("upload-batch");
      write(from, { "en/a.json": { k: "new" }, ...Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`en/n${index}.json`, { k: "x" }])) });
      const publisher = launch(t, binary("server-i18n"), [...base, "upload-batch"], store.env);
      await eventually(async () => assert.equal((await get("en/a.json")).k, "new"));
      publisher.child.kill("SIGKILL");
      assert.deepEqual(await publisher.exited, [null, "SIGKILL"]);
      assert.equal((await cli(["check", "--source", url, "--default-locale", "en"])).code, 0);
      assert.match((await cdn("status")).stdout, /n299.json: 1 added/);
      assert.equal((await cdn("upload-batch")).code, 0);
      assert.deepEqual([await format(url, "en", "n299.k"), (await cdn("status")).stdout.match(/added|changed/)], ["x", null]);
    });

    await t.test("only keys that agree in every locale are duplicates, and none overwrites another text", async (t) => {
      const en = { save: "Save", file: "File", ok: "OK" };
      const { cdn, get } = await project(t, {
        "en/a.json": en, "en/b.json": en, "en/common.json": { ok: "Fine" },
        "de/a.json": { save: "Sichern", file: "Datei" }, "de/b.json": { save: "Sichern", file: "Ablegen" },
      });
      await cdn("upload-batch");
      assert.equal((await cdn("detect-duplicates")).stdout, "a.ok = b.ok\na.save = b.save\n");
      const clean = ["cleanup-duplicates", "--target-namespace", "common"];
      assert.deepEqual([(await cdn(...clean)).stdout, await get("en/a.json")], ["a.save -> common.save\nb.save -> common.save\n", en]);
      await cdn(...clean, "--yes");
      assert.deepEqual(await Promise.all(["en/common.json", "de/common.json", "en/a.json"].map(get)), [{ ok: "Fine", save: "Save" }, { save: "Sichern" }, { file: "File", ok: "OK" }]);
    });

    await t.test("a key moves with its contexts, and each is listed", async (t) => {
      const texts = { pal: "Friend", pal_male: "Boyfriend", kid: "Child", kid_male: "Boy" };
      const { cdn } = await project(t, { "en/a.json": texts, "en/b.json": { ...texts, kid_male: "Lad" } });
      await cdn("upload-batch");
      assert.equal((await cdn("cleanup-duplicates", "--target-namespace", "a")).stdout, "b.pal -> a.pal\nb.pal_male -> a.pal_male\n");
    });

    await t.test("a key that $t() names is no duplicate", async (t) => {
      const texts = { brand: "X", item_one: "1", item_other: "{{count}}", ok: "OK" };
      const { cdn } = await project(t, { "en/a.json": { ...texts, k: 'A book by $t(brand), $t(b:item, {"count": 2})' }, "en/b.json": texts });
      await cdn("upload-batch");
      assert.equal((await cdn("detect-duplicates")).stdout, "a.ok = b.ok\n");
    });

    await t.test("delete-file and uninstall remove only what was published", async (t) => {
      const { cdn, name, url } = await project(t, { "en/a.json": { k: "x" }, "en/legacy.json": { k: "x" } });
      await cdn("upload-batch");
      await store.plant(`${name}/en/theirs.json`);
      const present = async () => (await Promise.all(["manifest", "en/a", "en/legacy", "en/theirs"].map((path) => request(`${url}/${path}.json`)))).map(({ status }) => status === 200);
      await cdn("delete-file", "--locale", "en", "--namespace", "legacy");
      await cdn("uninstall");
      assert.deepEqual(await present(), [true, true, false, true]);
      assert.equal((await cdn("delete-file", "--locale", "en", "--namespace", "../x")).code, 2);
      await cdn("uninstall", "--yes");
      assert.deepEqual(await present(), [false, false, false, true]);
      if (!store.env) assert.deepEqual(fs.readdirSync(store.name(name), { recursive: true }), ["en", "en/theirs.json"]);
    });
  });
}

test("the next command removes the half-written file of a publish that was killed", async (t) => {
  const [site, from] = [folder(t, { "theirs.part": "" }), folder(t, { "en/a.json": { k: "x" }, "de/a.json": { k: "x".repeat(9000) } })];
  const cdn = ["cdn", "--store", site, "--from", from];
  const parts = () => fs.readdirSync(site, { recursive: true }).filter((path) => path.endsWith(".part"));
  await cli([...cdn, "setup", "--default-locale", "en"]);
  for (const next of [["upload", "--locale", "en", "--namespace", "a"], ["uninstall", "--yes"]]) {
    // The kernel kills a process whose write reaches its limit on a file's size.
    const killed = await run("sh", ["-c", 'ulimit -c 0 && ulimit -f 8 && exec "$@"', "sh", binary("server-i18n"), ...cdn, "upload-batch"]);
    assert.deepEqual([killed.code, parts().length], ["SIGXFSZ", 2]);
    assert.equal((await cli([...cdn, ...next])).code, 0);
    assert.deepEqual(parts(), ["theirs.part"]);
  }
  assert.deepEqual(fs.readdirSync(site), ["theirs.part"]);
});

test("a batch that stalls in a bucket is taken over, and then fails", { skip: withoutMinio }, async (t) => {
  const { name, url, env } = await inBucket(t);
  const paths = Array.from({ length: 200 }, (_, index) => `en/n${index}.json`);
  const batch = (k) => ["cdn", "--store", name("p"), "--from", folder(t, Object.fromEntries(paths.map((path) => [path, { k }]))), "upload-batch"];
  const text = async (path) => JSON.parse((await request(`${url("p")}/${path}`)).text).k;
  await cli(["cdn", "--store", name("p"), "setup", "--default-locale", "en"], { env });
  const stalled = launch(t, binary("server-i18n"), batch("stalled"), env);
  await eventually(async () => assert.equal(await text(paths[0]), "stalled"));
  stalled.child.kill("SIGSTOP");
  assert.equal((await cli(batch("winner"), { env })).code, 0);
  stalled.child.kill("SIGCONT");
  assert.deepEqual(await stalled.exited, [1, null]);
  assert.deepEqual(new Set(await Promise.all(paths.map(text))), new Set(["winner"]));
});
