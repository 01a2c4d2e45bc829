// What real clients make of a response's status and headers.
import assert from "node:assert/strict";
import test from "node:test";
import { chrome, launchChromium } from "./chromium.js";
import { connect } from "./clients.js";
import { eventually, request, start, stats } from "./support.js";

for (const adapter of ["axum", "actix"]) {
  test(`a mutation over httpBatchStreamLink sets its cookie on ${adapter}`, async (t) => {
    const { url } = await start(t, "fixture", [adapter]);
    const cookies = [];
    const watched = async (...parts) => {
      const response = await fetch(...parts);
      cookies.push(...response.headers.getSetCookie());
      return response;
    };
    const { user } = connect(t, "httpBatchStreamLink", `${url}/trpc`, { fetch: watched });
    await Promise.all([user.record.mutate({ id: 1 }), user.touch.mutate(), user.slow.mutate(20)]);
    assert.deepEqual(cookies, ["seen=a%20b"]);
  });

  test(`a 304 on ${adapter} has its tag, and no length or type that a cache would take for the body's`, async (t) => {
    const { url } = await start(t, "fixture", [adapter]);
    const { status, headers } = await request(`${url}/trpc/tagged`, { headers: { "if-none-match": '"1"' } });
    assert.deepEqual([status, ...["etag", "content-length", "content-type"].map((name) => headers.get(name))], [304, '"1"', null, null]);
  });
}

test("Chromium sends a mutation that times out only once", { skip: chrome.skip }, async (t) => {
  const browser = await launchChromium(t);
  for (const adapter of ["axum", "actix"]) {
    const server = await start(t, "fixture", [adapter]);
    const page = await browser.newPage();
    await page.goto(`${server.url}/hello`);
    const answer = await page.evaluate(async () => {
      // It repeats a request only on a connection that it has used before.
      await Promise.all([1, 2, 3].map(async (n) => (await fetch(`/hello?${n}`)).text()));
      const response = await fetch("/trpc/user.overdue", { method: "POST", headers: { "content-type": "application/json" }, body: "300" });
      return [response.status, (await response.json()).error.data.code];
    });
    assert.equal((await stats(server)).contexts, 1, adapter);
    assert.deepEqual(answer, [504, "TIMEOUT"]);
    await eventually(async () => assert.equal((await stats(server)).finishedMutations, 1));
  }
});
