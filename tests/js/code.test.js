// What the command line makes of checked keys, templates and procedures.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { cli, folder, write } from "./support.js";

const manifest = (table) => `[package]\nname = "app"\nversion = "0.1.0"\nedition = "2024"\n${table}\n`;

async function findings(t, files) {
  const args = ["check", "--source", "l", "--default-locale", "en", "--code", "src", "--format", "json"];
  const { stdout } = await cli(args, { cwd: folder(t, files) });
  return JSON.parse(stdout).findings.map(({ rule, file, line }) => `${rule} ${file}:${line}`);
}

test("prune keeps every key that a macro, a derive or a template uses", async (t) => {
  const used = ["msg", "t", "old", "derived", "inline", "jinja", "rich", "on", "off", "inner", "tera", "askama", "friend_male", "files_one", "files_other"];
  const cwd = folder(t, {
    "Cargo.toml": manifest(""),
    "l/en.json": Object.fromEntries([...used, "comment", "raw", "script", "msg_idle"].map((key) => [key, "{{x}}"])),
    "src/lib.rs": `fn f() { server_sdk::msg!("msg"); t!(ctx.translator(), "t", x = a::<B, C>()); t!("old", locale = "de"); t!(t, "friend", context = sex);
      add("a.html", "{{ t('inline') }}"); }\n#[derive(LocalizedError)] #[localized(code = Conflict, key = "derived")] struct E;`,
    "templates/a.html.j2": `{# {{ t("comment") }} #}{% raw %}{{ t("raw") }}{% endraw %}<script>t("script")</script> it's
      {{ t("jinja", a={"b": {"c": "}}"}}, x=t('inner')) }} {% set b = t_html("rich") %} {{ t("on" if lit else "off") }} {{ t("files", count=n) }}`,
    "views/b.tera": '{{ t(count=1, key="tera") }} {{ t!(self.t, "askama") }} {{ t("state." ~ name) }}',
  });
  const { code, stderr } = await cli(["extract", "--code", "src", "--out", "l/en.json", "--prune"], { cwd });
  assert.equal(code, 0, stderr);
  assert.deepEqual(Object.keys(JSON.parse(fs.readFileSync(`${cwd}/l/en.json`))).filter((key) => key !== "friend"), used);
});

test("prune reads a key with its file's namespace, and leaves other namespaces' keys out", async (t) => {
  const cwd = folder(t, { "l/en/errors.json": { gone: "x", idle: "x" }, "l/en/nav.json": { home: "x" }, "src/a.rs": 'fn f() { msg!("errors.gone"); msg!("nav:home"); msg!("errors.new"); }' });
  assert.equal((await cli(["extract", "--code", "src", "--out", "l/en/errors.json", "--prune"], { cwd })).code, 0);
  assert.deepEqual(JSON.parse(fs.readFileSync(`${cwd}/l/en/errors.json`)), { gone: "x", new: "" });
});

test("check holds each call to the default locale", async (t) => {
  const files = {
    "l/en.json": { hello: "{name}" },
    "l/de.json": { hello: "{name}", extra: "x" },
    "src/a.rs": `fn f() { msg!("hello", name); t.t_with("hello", args! { name = 1 }); RpcError::localized(code, "hello");\nt.t("hello");\nmsg!("extra");\nmsg!("helo"); }`,
    "src/page.html": '{{ t("hello", name=1) }}\n{{ t("hello") }}\n{{ t("typo") }}',
  };
  assert.deepEqual(await findings(t, files), [
    "missing-argument src/a.rs:2", "missing-argument src/page.html:2",
    "unknown-key src/a.rs:3", "unknown-key src/a.rs:4", "unknown-key src/page.html:3", "stale l/de.json:1",
  ]);
});

test("check finds a key outside the namespaces that its procedure loads", async (t) => {
  const code = [
    'async fn get(ctx: Ctx) { ctx.t("shop.a"); RpcError::localized(code, msg!("mail.a")); ctx.t("common");',
    't!(ctx, "mail.a"); }',
    'async fn put(ctx: Ctx) { ctx.t(msg!("shop.a")); }',
    'async fn free(ctx: Ctx) { ctx.t("mail.a"); }',
    'fn router() { let mail = locale_procedure().namespaces(["mail"]); let all = locale_procedure();',
    'r.route("a", all.namespaces(["shop"]).query(get)).route("b", mail.mutation(api::put)).route("c", all.query(free))',
    '.route("d", mail.query(async |ctx: Ctx| ctx.t("shop.a"))) }',
  ];
  const files = { "l/en/shop.json": { a: "x" }, "l/en/mail.json": { a: "x" }, "l/en/translations.json": { common: "x" }, "src/a.rs": code.join("\n") };
  assert.deepEqual(await findings(t, files), [2, 3, 7].map((line) => `undeclared-namespace src/a.rs:${line}`));
});

test("with --code, a publish that would break the code is refused and changes nothing", async (t) => {
  const [en, de] = [{ hello: "Hi {name}", gone: "No {id}", plain: "x", row: "x", idle: "x" }, { hello: "Hallo {name}" }];
  const cwd = folder(t, {
    "src/a.rs": `fn f() { msg!("hello", name); RpcError::localized(code, "gone").with_param("id", 1); t.t("plain"); }
      #[derive(LocalizedError)] #[localized(code = Conflict, key = "row")] struct E { secret: u8 }`,
  });
  const cdn = (...args) => cli(["cdn", "--store", "site", "--from", "l", ...args, "--code", "src"], { cwd });
  const upload = (english, german = de) => (write(cwd, { "l/en.json": english, "l/de.json": german }), cdn("upload-batch"));
  await cdn("setup", "--default-locale", "en");
  assert.match((await upload({ ...en, plain: undefined })).stderr, /src\/a.rs:1: "plain": en\/translations.json has no text for it/);
  assert.equal((await upload(en)).code, 0);

  const published = () => ["en/translations", "de/translations", "manifest"].map((name) => fs.readFileSync(`${cwd}/site/${name}.json`, "utf8"));
  const before = published();
  for (const [attempt, expected] of [
    [() => upload({ ...en, gone: undefined }), /"gone": en\/translations.json would lose its text/],
    [() => upload(en, { idle: "y" }), /"hello": de\/translations.json would lose its text/],
    [() => upload({ ...en, hello: "Hi {title} {name}" }), /"hello": en\/translations.json needs the argument "title"/],
    [() => cdn("merge", "--locale", "en", "--keys", "hello"), /needs the argument "title"/],
    [() => upload({ ...en, gone: "No {id} in {place}" }), /"gone": .* needs the argument "place"/],
    [() => upload({ ...en, row: "{secret}" }), /a.rs:2: "row": .* needs the argument "secret"/],
    [() => cdn("delete-file", "--locale", "en"), /would break 4 uses/],
  ]) {
    const { code, stderr } = await attempt();
    assert.match(stderr, expected);
    assert.deepEqual([code, published()], [1, before]);
  }
  assert.equal((await upload({ ...en, hello: "Hello, {name}", idle: undefined, more: "{x}" })).code, 0);
});

test("a member takes the workspace's table", async (t) => {
  const home = folder(t, {
    "Cargo.toml": '[workspace]\nmembers = ["app"]\n[workspace.metadata.i18n]\nsource = "l"\ndefault-locale = "en"',
    "l/en.json": { a: "x" },
    "app/Cargo.toml": manifest('[package.metadata.i18n]\ncode = "src"'),
    "app/src/lib.rs": 'fn f() { msg!("a"); msg!("b"); }',
  });
  const { stdout } = await cli(["check", "--format", "json"], { cwd: `${home}/app` });
  assert.deepEqual(JSON.parse(stdout).findings.map(({ rule, key }) => [rule, key]), [["unknown-key", "b"]]);
});

test("check and extract see the keys of a label, and leave another crate's Label alone", async (t) => {
  const code = `#[derive(Clone, server_sdk::Label)] #[localized(prefix = "status")] enum Status { Paid,
    OnHold,
    #[localized(default = "Lost")] Lost, #[localized(key = "old")] Gone }
    #[derive(Label)] enum Theirs { A(u8) } #[derive(EncodeLabel)] struct Metric;`;
  const files = { "l/en.json": { status: { paid: "Paid", idle: "x" }, old: "Gone" }, "src/a.rs": code };
  assert.deepEqual(await findings(t, files), ["unknown-key src/a.rs:2", "not-extracted src/a.rs:3"]);
  const cwd = folder(t, files);
  assert.equal((await cli(["extract", "--code", "src", "--out", "l/en.json", "--prune"], { cwd })).code, 0);
  assert.deepEqual(JSON.parse(fs.readFileSync(`${cwd}/l/en.json`)), { status: { paid: "Paid", onHold: "", lost: "Lost" }, old: "Gone" });
});

test("check and publish know that an issue is given {field}, and that nothing else is", async (t) => {
  const uses = [
    ['fn f() { e.with_issue(Issue::new(["a"], msg!("k"))); }', true],
    ['fn f() { Issue::new(["a"], "k"); }', true],
    ['#[derive(LocalizedError)] #[localized(code = Conflict, key = "k", field = "a")] struct E;', true],
    ['fn f() { RpcError::localized(code, msg!("k")); }', false],
    ['fn f() { t!(t, "k"); }', false],
    ['fn f() { t.t(msg!("k")); }', false],
    ['#[derive(LocalizedError)] #[localized(code = Conflict, key = "k")] struct E;', false],
  ];
  for (const [code, isIssue] of uses) {
    const rules = async (en) => (await findings(t, { "l/en.json": { k: en }, "l/de.json": { k: "{field}!" }, "src/a.rs": code })).map((line) => line.split(" ")[0]);
    assert.deepEqual(await rules("{field}."), isIssue ? [] : ["missing-argument"], code);
    assert.deepEqual(await rules("Taken."), isIssue ? [] : ["unknown-argument"], code);

    const cwd = folder(t, { "l/en.json": { k: "Taken." }, "src/a.rs": code });
    const cdn = (...args) => cli(["cdn", "--store", "site", "--from", "l", ...args, "--code", "src"], { cwd });
    await cdn("setup", "--default-locale", "en");
    assert.equal((await cdn("upload-batch")).code, 0);
    write(cwd, { "l/en.json": { k: "{field}." } });
    assert.equal((await cdn("upload-batch")).code === 0, isIssue, code);
  }
});
