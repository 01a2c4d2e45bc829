// Connections that close early, fall silent, or are in use at shutdown.
import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import test from "node:test";
import WebSocket from "ws";
import { collect, connect, open } from "./clients.js";
import { eventually, failure, listen, start, stats } from "./support.js";

const IDLE = { count: 1, everyMs: 600_000 };
const range = (count) => Array.from({ length: count }, (_, index) => index);

const finished = (server, count) => eventually(async () => assert.equal((await stats(server)).finishedMutations, count));

for (const adapter of ["axum", "actix"]) {
  test(`on ${adapter} a mutation that was received runs, though its socket closes at once`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    for (const round of range(60)) {
      const socket = await open(t, server, { headers: round % 3 ? {} : { "x-token": "slow" } });
      socket.call(1, "query", "ping");
      socket.call(2, "mutation", "user.slow", 1);
      socket[round % 2 ? "close" : "terminate"]();
    }
    await finished(server, 60);
  });

  test(`on ${adapter} so does one whose HTTP client leaves during create_context`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    const leave = async (path, body, headers = "") => {
      const { contexts } = await stats(server);
      const socket = net.connect(new URL(server.url).port, "127.0.0.1").on("error", () => {});
      socket.write(`POST /trpc/${path} HTTP/1.1\r\nhost: x\r\nx-token: slow\r\n${headers}content-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
      await eventually(async () => assert.ok((await stats(server)).contexts > contexts));
      socket.destroy();
    };
    await leave("user.slow", "1");
    await leave("user.slow?batch=1", '{"0":1}');
    await leave("user.slow?batch=1", '{"0":1}', "trpc-accept: application/jsonl\r\n");
    await finished(server, 3);
  });

  for (const link of ["httpBatchLink", "httpBatchStreamLink", "wsLink"]) {
    test(`on ${adapter} the mutations of a ${link} batch start in order, cold and warm`, async (t) => {
      const client = connect(t, link, `${(await start(t, "fixture", [adapter])).url}/trpc`);
      for (const _ of range(5)) {
        await Promise.all(range(200).map((id) => client.user.record.mutate({ id })));
        assert.deepEqual(await client.started.query(), range(200));
      }
    });
  }

  test(`on ${adapter} only the calls past a limit fail on a socket, each with its reason`, async (t) => {
    const client = connect(t, "wsLink", `${(await start(t, "fixture", [adapter])).url}/trpc`);
    const outcome = (call) => call.catch((error) => error.data.key);
    assert.deepEqual(await Promise.all(range(257).map(() => outcome(client.ping.query()))), [...Array(256).fill("pong"), "sdk.protocol.batchTooLarge"]);
    const calls = [client.ping.query(), client.echo.query("x".repeat(2 << 20)), client.echo.query({ list: Array(2e6).fill(1) }), client.echo.query(1)];
    assert.deepEqual(await Promise.all(calls.map(outcome)), ["pong", "sdk.protocol.bodyTooLarge", "sdk.protocol.bodyTooLarge", 1]);
    assert.deepEqual((await failure(client.user.slow.mutate("x".repeat(3e6)))).data.params, { limit: 2 << 20 });
  });

  test(`on ${adapter} a peer that answers no ping loses its subscriptions, and one that does keeps them`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    const [alive, mute, busy] = [await open(t, server), await open(t, server, { autoPong: false }), await open(t, server, { autoPong: false })];
    for (const socket of [alive, mute]) socket.call(1, "subscription", "stream.plain", IDLE);
    busy.call(1, "subscription", "stream.plain", { count: 1e6, everyMs: 50 });
    await eventually(() => assert.deepEqual([mute.readyState, busy.readyState], [WebSocket.CLOSED, WebSocket.CLOSED]));
    await eventually(async () => assert.equal((await stats(server)).streams, 1));
    await once(alive, "ping", { signal: AbortSignal.timeout(20_000) });
    assert.deepEqual([(await stats(server)).streams, alive.readyState], [1, WebSocket.OPEN]);
  });

  test(`on ${adapter} a lazy client closes its idle socket`, async (t) => {
    let isClosed = false;
    const socket = { lazy: { enabled: true, closeMs: 1000 }, onClose: () => (isClosed = true) };
    await connect(t, "wsLink", `${(await start(t, "fixture", [adapter])).url}/trpc`, { socket }).ping.query();
    await eventually(() => assert.ok(isClosed));
  });

  test(`at shutdown on ${adapter} a socket serves its client until it is done`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    let opened = 0;
    const Counted = new Proxy(WebSocket, { construct: (_, args) => (opened++, new WebSocket(...args)) });
    const socket = { WebSocket: Counted, keepAlive: { enabled: true, intervalMs: 100, pongTimeoutMs: 1500 } };
    const client = connect(t, "wsLink", `${server.url}/trpc`, { socket });
    const mutation = client.user.slow.mutate(3000);
    await client.ping.query();
    server.child.kill("SIGINT");
    await eventually(() => assert.ok(opened > 1, "the client has been told to reconnect"));
    assert.deepEqual(await Promise.all([client.ping.query(), client.user.slow.mutate(1), mutation]), ["pong", 0, 1]);
    assert.deepEqual(await server.exited, [0, null]);
  });

  test(`on ${adapter} a client notices an event stream that has died, and resumes`, async (t) => {
    const [server, pipes] = [await start(t, "fixture", [adapter]), []];
    const port = await listen(t, net.createServer((near) => {
      const far = net.connect(new URL(server.url).port, "127.0.0.1").on("error", () => {});
      near.on("close", () => far.destroy()).pipe(far).pipe(near);
      pipes.push(far);
    }));
    const { stream } = connect(t, "httpSubscriptionLink", `http://127.0.0.1:${port}/trpc`);
    const { events } = await collect(stream.tracked, { count: 3, everyMs: 100 }, (_, count) => count === 1 && pipes[0].unpipe());
    assert.deepEqual(events.map(({ data }) => data), [1, 2, 3]);
  });
}
