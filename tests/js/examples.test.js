import assert from "node:assert/strict";
import test from "node:test";
import { connect } from "./clients.js";
import { binary, failure, run, start } from "./support.js";

test("the service runs on bare hyper", async (t) => {
  const { url } = await start(t, "bare-hyper", ["0"]);
  for (const link of ["httpBatchLink", "wsLink"]) {
    const { data } = await failure(connect(t, link, `${url}/trpc`, { locale: "ja" }).secret.query());
    assert.deepEqual([data.code, data.locale], ["FORBIDDEN", "ja"]);
  }
});

test("the shop speaks through its library, and overrides one message", async () => {
  const { stdout } = await run(binary("shop"), []);
  assert.equal(stdout, "1,200 items on this receipt\nThank you.\n\n1.200 Artikel auf diesem Beleg\nBis bald in unserem Laden!\n\n");
});
