// What a client sends is what the handler gets.
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import test from "node:test";
import { SuperJSON } from "superjson";
import { collect, connect, open } from "./clients.js";
import { eventually, failure, request, start, stats } from "./support.js";

const NAMES = ['12" vinyl.txt', "a\\b", "ends in\\", "a%22b", "100%41", "l\nb\rc", "é😀", 'a; filename="x"', "a;name=z", " s ", 'a\\"b', "a\0\x7Fb"];
const address = { street: "Main", floor: 1 };

/** The most memory that a process has had, in MiB. */
const peak = ({ child }) => fs.readFileSync(`/proc/${child.pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1] / 1024;

for (const adapter of ["axum", "actix"]) {
  test(`input on ${adapter}`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    const url = `${server.url}/trpc`;

    for (const link of ["httpLink", "httpBatchLink", "httpBatchStreamLink", "wsLink"]) {
      await t.test(`${link} keeps shared values, a signed zero and text beside a date with superjson`, async (t) => {
        const { user, echo } = connect(t, link, `${server.url}/v2/super`, { transformer: new SuperJSON({ dedupe: true }) });
        for (const due of ["soon", new Date(0)]) {
          const order = await user.order.mutate({ shipping: address, billing: address, stops: [address, { street: "", floor: Math.round(-0.2) }], due });
          assert.deepEqual(order, { shipping: address, billing: address, stops: [address, { street: "", floor: 0 }], due });
        }
        const [day, big] = [new Date(0), { "a.b": 5n }];
        const echoed = await echo.query([day, new Map([[day, big]]), new Set([big])]);
        assert.deepEqual(echoed, [day.toJSON(), { [day.toJSON()]: { "a.b": 5 } }, [{ "a.b": 5 }]]);
        const circle = { inner: {} };
        circle.inner.outer = circle;
        assert.equal((await failure(echo.query(circle))).data.code, "BAD_REQUEST");
      });

      await t.test(`${link} refuses a list for a struct, and takes half a character`, async (t) => {
        const { user, hello } = connect(t, link, url, { token: "🧺".slice(0, 1).repeat(link === "wsLink") });
        for (const [sent, path] of [[[address, null], []], [{ shipping: ["Main", 1] }, ["shipping"]], [{ shipping: address, stops: [["Main", 1]] }, ["stops", 0]]]) {
          const { data } = await failure(user.order.mutate(sent));
          assert.deepEqual([data.code, data.issues[0].path, data.issues[0].key], ["BAD_REQUEST", path, "sdk.validation.object"]);
        }
        assert.equal(await hello.query("Picnic 🧺".slice(0, 8)), "Hallo, Picnic \uFFFD");
      });
    }

    await t.test("so do a subscription and a plain route", async (t) => {
      const { stream } = connect(t, "httpSubscriptionLink", url, { token: "🧺".slice(1) });
      assert.equal((await collect(stream.plain, [1, 0, null])).error.data.key, "sdk.protocol.invalidInput");
      assert.equal((await request(`${server.url}/profiles`, { json: ["Ada"] })).status, 400);
      assert.equal((await request(`${server.url}/profiles`, { json: { displayName: "Picnic 🧺".slice(0, 8) } })).text, "Picnic \uFFFD");
    });

    await t.test("the names in a form arrive as Node's own parser reads them", async (t) => {
      const form = new FormData();
      for (const name of NAMES) form.append(name, new File(["x"], name));
      const reference = await new Request(url, { method: "POST", body: form }).formData();
      assert.deepEqual(await connect(t, "httpLink", url).user.upload.mutate(form), [...reference].map(([name, file]) => [name, file.name, 1]));
    });
  });

  const many = (count, item) => Array.from({ length: count }, (_, index) => item(index)).join(",");
  const objects = many(250_000, () => '{"a":0}');
  const post = (path, json, status) => async (_, server) => assert.equal((await request(server.url + path, { json })).status, status);
  const COSTS = {
    "an invalid body of small objects": post("/trpc/user.order", `{"stops":[${objects}]}`, 400),
    "an invalid body of digits": post("/trpc/user.order", `{"stops":[${many(1e6, () => 0)}]}`, 400),
    "a body that breaks a rule": post("/profiles", `{"displayName":"","other":[${objects}]}`, 400),
    "superjson's meta": post("/v2/super/user.order", `{"json":1,"meta":{"other":[${objects}]}}`, 400),
    "a batch of many members": post("/trpc/user.order?batch=1", `{${many(180_000, (index) => `"${index}":0`)}}`, 400),
    "200 subscriptions with a locale of 1 MB": async (t, server) => {
      const { stream } = connect(t, "wsLink", `${server.url}/trpc`, { locale: "x".repeat(1e6) });
      for (let count = 0; count < 200; count++) stream.plain.subscribe({ count: 1, everyMs: 600_000 }, {});
      await eventually(async () => assert.equal((await stats(server)).streams, 200));
    },
    "a call of 8 MB on a socket": async (t, server) => {
      assert.equal((await failure(connect(t, "wsLink", `${server.url}/trpc`).echo.query("x".repeat(8e6)))).data.code, "PAYLOAD_TOO_LARGE");
    },
    "a call of 50 MB on a socket": async (t, server) => {
      const socket = await open(t, server);
      socket.call(1, "query", "echo", "x".repeat(50e6));
      assert.equal((await once(socket, "close", { signal: AbortSignal.timeout(60_000) }))[0], 1009);
    },
  };
  for (const [name, cause] of Object.entries(COSTS)) {
    test(`on ${adapter} the server stays under 60 MiB for ${name}`, { skip: !fs.existsSync("/proc") && "there is no /proc" }, async (t) => {
      // Node answers no ping while it encodes 50 MB, which on a busy machine outlasts the fixture's usual patience.
      const server = await start(t, "fixture", [adapter], { PATIENT: "1" });
      await cause(t, server);
      t.diagnostic(`${peak(server).toFixed(0)} MiB`);
      assert.ok(peak(server) < 60);
    });
  }
}
