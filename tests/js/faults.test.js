import assert from "node:assert/strict";
import test from "node:test";
import zlib from "node:zlib";
import { germanError, mockCdn } from "./cdn.js";
import { eventually, sleep, start } from "./support.js";

const BOMB = zlib.gzipSync(`{"errors":{"notFound":"${"x".repeat(40 << 20)}"}}`);
const partial = (response) => response.writeHead(200, { "content-length": 999 }).write('{"errors":{"notFound":"Cut"}}');

const FAULTS = {
  "a 503": (response) => response.writeHead(503).end(),
  "a 429": (response) => response.writeHead(429).end(),
  "a redirect": (response) => response.writeHead(302, { location: "/elsewhere" }).end(),
  "a reset": (response) => response.socket.resetAndDestroy(),
  "a hang": () => {},
  "a body that stalls": partial,
  "a cut body": (response) => (partial(response), response.socket.end()),
  "an HTML page": (response) => response.end("<!doctype html><h1>Bad gateway</h1>"),
  "{}": (response) => response.end("{}"),
  '{"fallback":true}': (response) => response.end('{"fallback":true}'),
  "a gzip bomb": (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(BOMB),
};

/** Calls without a pause until it is stopped, and returns each distinct message. */
function keepCalling(server) {
  const [messages, stop] = [new Set(), new AbortController()];
  const client = async () => {
    for (; !stop.signal.aborted; await sleep(5)) {
      const error = await germanError(server);
      assert.equal(error.data.code, "NOT_FOUND");
      messages.add(error.message);
    }
  };
  const clients = Promise.all([client(), client(), client()]);
  return async () => (stop.abort(), await clients, [...messages]);
}

for (const [name, fault] of Object.entries(FAULTS)) {
  for (const [scope, affects] of [["everything", /./], ["the catalogs", /translations/]]) {
    const breakCdn = (cdn) => (cdn.fault = ({ url }, response) => affects.test(url) && (fault(response), true));
    const serve = (t, cdn) => start(t, "fixture", ["axum", "--translations", cdn.url, "--ttl-ms", "100", "--timeout-ms", "1000"]);
    const failedTwice = (cdn) => eventually(() => assert.ok(cdn.requests.filter((url) => affects.test(url) && !url.startsWith("/en")).length >= 2));
    const recovered = (server) => eventually(async () => assert.equal((await germanError(server)).message, "Fehlt 2"));

    test(`${name} for ${scope}: warm text stays, and new text arrives afterwards`, async (t) => {
      const cdn = await mockCdn(t);
      const server = await serve(t, cdn);
      await eventually(async () => assert.equal((await germanError(server)).message, "Fehlt 1"));
      breakCdn(cdn);
      Object.assign(cdn, { version: 2, requests: [] });
      const stop = keepCalling(server);
      await failedTwice(cdn);
      assert.deepEqual(await stop(), ["Fehlt 1"]);
      cdn.fault = null;
      await recovered(server);
    });

    test(`${name} for ${scope}: a cold start falls back, and recovers`, async (t) => {
      const cdn = await mockCdn(t);
      breakCdn(cdn);
      const server = await serve(t, cdn);
      const stop = keepCalling(server);
      await failedTwice(cdn);
      assert.deepEqual(await stop(), ["Nothing has the id 7"]);
      Object.assign(cdn, { version: 2, fault: null });
      await recovered(server);
      assert.ok(!cdn.requests.includes("/elsewhere"));
    });
  }
}
