import assert from "node:assert/strict";
import test from "node:test";
import { cli, folder, request, start } from "./support.js";

test("an edit to a tenant's row changes that tenant's error, and no other's", async (t) => {
  const { url } = await start(t, "tenants", ["0"]);
  const as = (tenant, language) => ({ language, headers: { authorization: `Bearer ${tenant}-token` } });
  const readers = [as("acme", "en"), as("acme", "de"), as("globex", "en"), as("globex", "de")];
  const errors = () => Promise.all(readers.map(async (reader) => (await request(`${url}/trpc/getProject?input=7`, reader)).body.error.message));
  const reword = (tenant, locale, text) => request(`${url}/trpc/reword`, { ...as(tenant, "en"), json: { locale, key: "errors.noProject", text } });
  const expected = ["There is no matter 7.", "Es gibt keine Akte 7.", "There is no campaign 7.", "Es gibt kein Projekt 7."];
  assert.deepEqual(await errors(), expected);

  for (const [tenant, locale, reader] of [["acme", "en", 0], ["globex", "de", 3]]) {
    assert.equal((await reword(tenant, locale, `${tenant} "{id}"`)).status, 200);
    expected[reader] = `${tenant} "7"`;
    assert.deepEqual(await errors(), expected);
  }
  const refused = await reword("acme", "en", "No {name}.");
  assert.match(refused.body.error.data.issues[0].message, /needs the argument "name", and can use only id/);
  assert.deepEqual(await errors(), expected);
});

test("format shows what a tenant would read", async (t) => {
  const cwd = folder(t, { "locales/en.json": { a: "project {id}", b: "base", due: "{on, date, short}" }, "acme/en.json": { a: "matter {id}" } });
  const format = (tenant, ...rest) => cli(["format", "--source", "./locales", "--default-locale", "en", "--tenant", tenant, ...rest], { cwd });
  assert.deepEqual([(await format("./acme", "a", "id=7")).stdout, (await format("./acme", "b")).stdout], ["matter 7\n", "base\n"]);
  const regional = await format("./acme", "--regional-formats", "--locale", "en-GB", "due", "on=2026-03-05T10:00:00Z");
  assert.equal(regional.stdout, "05/03/26\n");
  const missing = await format("./nobody", "b");
  assert.deepEqual([missing.code !== 0, missing.stdout], [true, ""]);
  assert.match(missing.stderr, /nobody/);
});
