import assert from "node:assert/strict";
import test from "node:test";
import superjson from "superjson";
import { collect, connect } from "./clients.js";
import { eventually, failure, proxy, start, stats } from "./support.js";

const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

for (const adapter of ["axum", "actix"]) {
  test(`the stock client on ${adapter}`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    const url = `${server.url}/trpc`;
    const transformed = (t, link, options) => connect(t, link, `${server.url}/v2/super`, { transformer: superjson, ...options });

    for (const link of ["httpLink", "httpBatchLink", "httpBatchStreamLink", "wsLink"]) {
      await t.test(`${link} gets results and failures side by side`, async (t) => {
        const client = connect(t, link, url);
        const [pong, hello, missing, unknown, panic, broken] = await Promise.all([
          client.ping.query(),
          client.hello.query("{id} <b>"),
          ...[client.missing.query({ id: 4 }), client.nope.query(), client.panic.query(), client.broken.query()].map(failure),
        ]);
        assert.deepEqual([pong, hello], ["pong", "Hallo, {id} <b>"]);
        assert.deepEqual(missing.shape, {
          message: "Kein Eintrag 4",
          code: -32004,
          data: { code: "NOT_FOUND", httpStatus: 404, path: "missing", key: "errors.notFound", params: { id: 4 }, locale: "de" },
        });
        assert.deepEqual([unknown.data.key, unknown.data.locale], ["sdk.protocol.procedureNotFound", "de"]);
        for (const error of [panic, broken]) {
          assert.deepEqual([error.data.code, error.data.locale], ["INTERNAL_SERVER_ERROR", "de"]);
          assert.doesNotMatch(JSON.stringify(error.shape), /secret/);
        }
        assert.equal(await client.user.touch.mutate(), null);
      });

      await t.test(`${link} runs middleware before it looks at the input`, async (t) => {
        const stranger = await failure(connect(t, link, url).user.rename.mutate({ displayName: 5 }));
        assert.deepEqual([stranger.message, stranger.data.locale], ["Sign in first", "en"]);
        const user = connect(t, link, url, { locale: "fr", token: "de" });
        const taken = await failure(user.user.rename.mutate({ displayName: "Ada" }));
        assert.deepEqual([taken.message, taken.data.params], ["Ada ist vergeben", { name: "Ada" }]);
        const [issue] = (await failure(user.user.rename.mutate({ displayName: "A" }))).data.issues;
        assert.deepEqual([issue.path, issue.key, issue.params], [["displayName"], "sdk.validation.minLength", { max: 20, min: 2 }]);
        assert.match(issue.message, /Anzeigename.*2 Zeichen/);
        const banned = await failure(connect(t, link, url, { token: "banned" }).ping.query());
        assert.deepEqual([banned.data.code, banned.data.locale], ["FORBIDDEN", "de"]);
      });

      await t.test(`${link} keeps 200 overlapping calls in their own languages`, async (t) => {
        const clients = [connect(t, link, url, { locale: "de" }), connect(t, link, url, { locale: "fr" })];
        const errors = await Promise.all(range(200).map((id) => failure(clients[id % 2].missing.query({ id }))));
        assert.deepEqual(errors.map((error) => error.message), range(200).map((id) => `${id % 2 ? "Aucune entrée" : "Kein Eintrag"} ${id}`));
      });

      await t.test(`${link} gets exact text under the keys that superjson will not annotate`, async (t) => {
        const [at, total] = [new Date(0), 2n ** 64n - 1n];
        for (const key of ["prototype", "constructor", "__proto__"]) {
          const ledger = await transformed(t, link).ledger.query({ at, total, by_name: new Map([[key, total], ["prototypes", 1n]]) });
          assert.deepEqual([ledger.at, ledger.total, ledger.by_name.prototypes], [at, total, 1n]);
          if (key !== "__proto__") assert.equal(ledger.by_name[key], String(total));
        }
      });

      await t.test(`${link} carries dates and big integers with superjson`, async (t) => {
        const client = transformed(t, link);
        const [at, total] = [new Date("2026-03-05T14:07:09.123Z"), 2n ** 64n - 1n];
        const ledger = await client.ledger.query({ at, total, by_name: new Map([["a.b", -(2n ** 100n)]]), note: undefined });
        assert.deepEqual(ledger, { at, total, by_name: { "a.b": -(2n ** 100n) }, note: null });
        assert.equal(await client.ping.query(), "pong");
        assert.equal((await failure(client.missing.query({ id: 1 }))).message, "Kein Eintrag 1");
      });
    }

    await t.test("a batch shares one context, and two requests do not", async (t) => {
      const client = connect(t, "httpBatchLink", url);
      const [first, second] = await Promise.all([client.serial.query(), client.serial.query()]);
      assert.deepEqual([second, await client.serial.query()], [first, first + 1]);
    });

    await t.test("a literal error says which language it fell back to, and never shows a key", async (t) => {
      const client = connect(t, "httpLink", url, { locale: "fr" });
      const borrowed = await failure(client.literal.query("errors.taken"));
      assert.deepEqual([borrowed.message, borrowed.data.locale], ["x is taken", "en"]);
      const absent = await failure(client.literal.query("errors.absent"));
      assert.match(absent.message, /^Vous /);
    });

    await t.test("method override and a path separator are options", async (t) => {
      const client = transformed(t, "httpBatchLink", { methodOverride: "POST", pathSeparator: "~" });
      assert.deepEqual(await Promise.all([client.hello.query("x"), client.shapes.maybe.query(3)]), ["Hallo, x", 3]);
      assert.equal((await failure(connect(t, "httpLink", url, { methodOverride: "POST" }).ping.query())).data.httpStatus, 405);
    });

    await t.test("forms and bytes are inputs", async (t) => {
      const [client, form] = [connect(t, "httpLink", url), new FormData()];
      form.set("caption", "Grüße");
      form.set("photo", new File([new Uint8Array(70_000)], "a.png"));
      assert.deepEqual(await client.user.upload.mutate(form), [["caption", null, 7], ["photo", "a.png", 70_000]]);
      assert.equal(await client.user.bytes.mutate(new Uint8Array(2 << 20)), 2 << 20);
      assert.equal((await failure(client.user.bytes.mutate(new Uint8Array((2 << 20) + 1)))).data.code, "PAYLOAD_TOO_LARGE");
    });

    await t.test("the members that the client adds do not break a strict input", async (t) => {
      const client = connect(t, "httpLink", url);
      assert.equal((await failure(client.missing.query({ id: 1, direction: "forward" }))).data.code, "NOT_FOUND");
      assert.deepEqual((await failure(client.missing.query({ id: 1, other: 1 }))).data.issues[0].path, ["other"]);
    });

    await t.test("a streamed batch sends each result when it is ready, and streams a query", async (t) => {
      for (const client of [connect(t, "httpBatchStreamLink", url), transformed(t, "httpBatchStreamLink")]) {
        const [order, seen] = [[], []];
        await Promise.all([700, 1].map(async (ms) => order.push(await client.slow.query(ms))));
        assert.deepEqual(order, [1, 700]);
        const read = async (input) => {
          for await (const tick of await client.stream.count.query(input)) seen.push(tick);
        };
        await read({ count: 2 });
        assert.equal((await failure(read({ count: 5, failAt: 3 }))).message, "Kein Eintrag 3");
        assert.deepEqual(seen, [1, 2, 1, 2]);
      }
      assert.equal((await failure(connect(t, "httpLink", url).stream.count.query({ count: 1 }))).data.httpStatus, 415);
    });

    for (const link of ["httpSubscriptionLink", "wsLink"]) {
      await t.test(`${link} delivers events, a clean end and translated errors`, async (t) => {
        const { stream, nope } = connect(t, link, url);
        assert.deepEqual(await collect(stream.plain, { count: 3 }), { events: [1, 2, 3] });
        const failed = await collect(stream.plain, { count: 3, failAt: 2 });
        assert.deepEqual([failed.events, failed.error.message], [[1], "Kein Eintrag 2"]);
        const refusals = await Promise.all([collect(stream.private, { count: 1 }), collect(stream.plain, { count: "x" }), collect(nope)]);
        assert.deepEqual(refusals.map(({ error }) => error.data.code), ["UNAUTHORIZED", "BAD_REQUEST", "NOT_FOUND"]);
        assert.deepEqual(await collect(connect(t, link, url, { token: "fr" }).stream.private, { count: 1 }), { events: [1] });
        assert.deepEqual((await collect(transformed(t, link).stream.tracked, { count: 1 })).events, [{ id: "1", data: 1n }]);
      });

      await t.test(`${link} resumes a dropped connection with no event lost or repeated`, async (t) => {
        const wire = await proxy(t, server.url);
        const { stream } = connect(t, link, `${wire.url}/trpc`);
        const { events } = await collect(stream.tracked, { count: 30, everyMs: 5 }, (_, count) => [7, 19].includes(count) && wire.cut());
        assert.deepEqual(events, range(30).map((tick) => ({ id: String(tick), data: tick })));
      });

      await t.test(`${link} drops the stream of a client that unsubscribes`, async (t) => {
        await collect(connect(t, link, url).stream.plain, { count: 1e6, everyMs: 5 }, (_event, _count, stop) => stop());
        await eventually(async () => assert.equal((await stats(server)).streams, 0));
      });
    }
  });
}
