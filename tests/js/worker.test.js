// The example Worker on real workerd.
import assert from "node:assert/strict";
import fs from "node:fs";
import test, { before } from "node:test";
import { gzipSync } from "node:zlib";
import { mockCdn } from "./cdn.js";
import { collect, connect } from "./clients.js";
import { eventually, failure, freePort, input, launch, request, root, run, sleep } from "./support.js";

const example = `${root}/examples/worker`;
const hasToolchain = (await run(`${example}/cargo-wasm`, ["--is-installed"])).code === 0;
const options = { skip: !hasToolchain && process.env.CI !== "true" && "Rust's wasm32-unknown-unknown target is not installed" };
let modules;

before(async () => {
  if (options.skip) return;
  const built = await run(`${example}/build`, [], { timeout: 1_200_000 });
  assert.equal(built.code, 0, built.stderr);
  modules = built.stdout.trim();
});

async function serve(t, cdn, ttl = 1) {
  const port = await freePort();
  const workerd = launch(t, `${example}/serve`, ["--port", port, "--ttl", ttl, ...(cdn ? ["--translations", cdn.url] : [])]);
  const url = `http://127.0.0.1:${port}`;
  await eventually(() => request(`${url}/trpc/healthCheck`).catch(() => assert.fail(workerd.stderr)), 120_000);
  t.after(() => assert.doesNotMatch(workerd.stderr, /different request|hung|panicked|Uncaught/));
  const missing = async (init) => (await request(`${url}/trpc/getUser?${input({ id: "7" })}`, init)).body.error.message;
  return { url, missing, client: (link, settings) => connect(t, link, `${url}/trpc`, settings) };
}

test("the module stays under 3 MB with gzip", options, () => {
  assert.ok(gzipSync(fs.readFileSync(`${modules}/module_bg.wasm`)).length < 3e6);
});

for (const link of ["httpLink", "httpBatchLink", "httpBatchStreamLink"]) {
  test(`${link}: a cold Worker answers queries and mutations from its embedded catalogs`, options, async (t) => {
    const api = (await serve(t)).client(link);
    const [found, missing, seen, invalid] = await Promise.all([
      api.getUser.query({ id: "1" }),
      failure(api.getUser.query({ id: "7" })),
      api.wave.mutate({ name: "Ada" }),
      failure(api.wave.mutate({ name: "" })),
    ]);
    assert.deepEqual([found, seen], [{ user: { id: "1", name: "admin" }, locale: "de" }, 0]);
    assert.equal(missing.message, "Der Eintrag mit der ID 7 wurde nicht gefunden.");
    assert.deepEqual([invalid.data.code, invalid.data.locale, invalid.data.issues[0].path], ["BAD_REQUEST", "de", ["name"]]);
  });
}

test("REST routes answer with translated problems", options, async (t) => {
  const { url } = await serve(t, await mockCdn(t));
  const missing = await request(`${url}/v1/users/7`);
  assert.deepEqual([missing.status, missing.body.detail, missing.headers.get("content-language")], [404, "Fehlt 1", "de"]);
  assert.equal((await request(`${url}/v1/waves`, { json: { name: "Ada" } })).body, 0);
});

test("a subscription hears what other requests send, in its own language", options, async (t) => {
  const { client } = await serve(t);
  const listen = (locale) => collect(client("httpSubscriptionLink", { locale }).onWave, undefined, (_, count, stop) => count === 5 && stop());
  const heard = Promise.all([listen("de"), listen("en")]);
  const waving = setInterval(() => client("httpLink").wave.mutate({ name: "Ada" }).catch(() => {}), 30);
  t.after(() => clearInterval(waving));
  assert.deepEqual(await heard, [{ events: Array(5).fill("Ada winkt.") }, { events: Array(5).fill("Ada waves.") }]);
});

test("fifty cold requests are translated, though the first is cancelled and its fetches never end", options, async (t) => {
  const cdn = await mockCdn(t);
  const { missing } = await serve(t, cdn, 60);
  const stalled = new Set();
  cdn.fault = ({ url }) => !stalled.has(url) && stalled.add(url);
  const first = new AbortController();
  const cancelled = failure(missing({ signal: first.signal }));
  await eventually(() => assert.ok(stalled.has("/manifest.json")));
  const others = Promise.all(Array.from({ length: 50 }, () => missing()));
  first.abort();
  await cancelled;
  const texts = await others;
  // One of the fifty is the first to ask for the file, and another's fetch answers for it too.
  assert.deepEqual(texts, Array(50).fill("Fehlt 1"));
});

test("a publish is live after the TTL and one request, and an outage keeps the last good text", options, async (t) => {
  const cdn = await mockCdn(t);
  const { missing } = await serve(t, cdn);
  assert.equal(await missing(), "Fehlt 1");
  cdn.version = 2;
  await sleep(1200);
  cdn.requests.length = 0;
  assert.equal(await missing(), "Fehlt 1");
  await eventually(() => assert.ok(cdn.requests.some((url) => url.startsWith("/de/")), "the reply did not end the refresh"));
  await eventually(async () => assert.equal(await missing(), "Fehlt 2"));

  const faults = [(_, response) => response.writeHead(500).end(), (request) => request.socket.destroy(), (_, response) => response.writeHead(302, { location: "/elsewhere" }).end()];
  for (const fault of faults) {
    Object.assign(cdn, { fault, version: 3, requests: [] });
    await eventually(async () => assert.ok((await missing()) && cdn.requests.length > 0));
    assert.equal(await missing(), "Fehlt 2");
    assert.ok(!cdn.requests.includes("/elsewhere"));
  }
  cdn.fault = null;
  await eventually(async () => assert.equal(await missing(), "Fehlt 3"));
});

test("a Worker that starts in an outage answers in the default text, and recovers", options, async (t) => {
  const cdn = await mockCdn(t);
  cdn.fault = (_, response) => response.writeHead(500).end();
  const { missing } = await serve(t, cdn);
  assert.equal(await missing(), "Nothing was found with the id 7.");
  cdn.fault = null;
  await eventually(async () => assert.equal(await missing(), "Fehlt 1"));
});

test("a response that a layer has compressed is compressed once", options, async (t) => {
  const { url } = await serve(t);
  for (const [accepted, encoding] of [["gzip", "gzip"], ["identity", null]]) {
    const { headers, body } = await request(`${url}/v1/users/7`, { headers: { "accept-encoding": accepted } });
    assert.deepEqual([headers.get("content-encoding"), body.status], [encoding, 404]);
  }
});

test("catalogs are fetched past the platform's cache", options, async (t) => {
  const [cdn, directives] = [await mockCdn(t), new Set()];
  // This is how workerd passes on that a fetch may not be answered from a cache.
  cdn.fault = ({ headers }) => void directives.add(headers["cache-control"]);
  assert.equal(await (await serve(t, cdn)).missing(), "Fehlt 1");
  assert.deepEqual([...directives], ["no-cache"]);
});

test("a cold call fetches only the namespaces that the Worker names, of thirty", options, async (t) => {
  const cdn = await mockCdn(t);
  const manifest = { languages: [{ code: "en" }, { code: "de" }], namespaces: ["errors", ...Array.from({ length: 29 }, (_, index) => `page${index}`)] };
  cdn.fault = ({ url }, response) => response.end(JSON.stringify(url === "/manifest.json" ? manifest : { notFound: url }));
  assert.equal(await (await serve(t, cdn, 60)).missing(), "/de/errors.json");
  assert.equal(cdn.requests.length, 3);
});

test("a compressed catalog is read", options, async (t) => {
  const cdn = await mockCdn(t);
  cdn.fault = ({ url }, response) => url.startsWith("/de/") && response.setHeader("content-encoding", "gzip").end(gzipSync('{"errors": {"notFound": "Gepackt"}}'));
  assert.equal(await (await serve(t, cdn)).missing(), "Gepackt");
});
