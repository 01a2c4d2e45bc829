// Clients that never let up or have stopped reading: what they can make a server hold, and that it still ends.
import assert from "node:assert/strict";
import path from "node:path";
import test, { describe } from "node:test";
import { connect, open } from "./clients.js";
import { eventually, folder, request, sleep, start, stats } from "./support.js";

const range = (count) => Array.from({ length: count }, (_, index) => index);
const serve = (t, adapter) => start(t, "fixture", [adapter], { PATIENT: "1" });

/** Stops a server, which must exit well before a ping would find its client dead. */
async function stop(server, signal = "SIGINT") {
  server.child.kill(signal);
  await eventually(() => assert.equal(server.child.exitCode, 0), 20_000);
}

/** Keeps 32 of `call` going until the test ends. Returns what those that succeeded gave. */
function keepCalling(t, call) {
  const results = [];
  let [serial, isOver] = [0, false];
  t.after(() => (isOver = true));
  const again = () => isOver || call(serial++).then((result) => results.push(result), () => sleep(10)).then(again);
  range(32).forEach(again);
  return results;
}

/** Waits until `measure` stops changing, and returns it. */
const settled = (measure) =>
  eventually(async () => {
    const before = await measure();
    await sleep(500);
    assert.equal(await measure(), before);
    return before;
  }, 60_000);

/** A socket that has stopped reading, with every buffer on the way to it full. */
async function stalled(t, server, at) {
  const socket = await open(t, server, {}, at);
  socket.pause();
  socket.call(0, "subscription", "stream.flood", at && { json: null });
  await eventually(async () => assert.ok((await stats(server)).produced > 0));
  await settled(async () => (await stats(server)).produced);
  return socket;
}

for (const name of ["blog", "blog-actix"]) {
  test(`${name} ends while posts keep coming, and keeps each that it acknowledged`, async (t) => {
    const args = ["--port", "0", "--db", path.join(folder(t), "posts.db")];
    const first = await start(t, name, args);
    // In batches, so that there is no moment at which no mutation runs.
    const writer = connect(t, "httpBatchLink", `${first.url}/trpc`);
    const acknowledged = [];
    const post = (title) => writer.createPost.mutate({ title }).then((stored) => acknowledged.push(stored));
    keepCalling(t, async (serial) => {
      await sleep(serial % 32);
      await Promise.all(range(8).map((index) => post(`Post ${serial}.${index}`)));
    });
    await eventually(() => assert.ok(acknowledged.length > 300));
    await stop(first, "SIGTERM");

    const [reader, stored] = [connect(t, "httpLink", `${(await start(t, name, args)).url}/trpc`), new Set()];
    for (let page = {}; page.nextCursor !== null; page.items.forEach(({ title }) => stored.add(title))) {
      page = await reader.listPosts.query({ cursor: page.nextCursor });
    }
    assert.deepEqual(acknowledged.filter(({ title }) => !stored.has(title)), []);
  });
}

for (const adapter of ["axum", "actix"]) {
  describe(`on ${adapter} shutdown ends`, { concurrency: true }, () => {
    for (const link of ["httpLink", "httpBatchStreamLink", "wsLink"]) {
      test(`while mutations keep coming over ${link}`, async (t) => {
        const server = await serve(t, adapter);
        const client = connect(t, link, `${server.url}/trpc`);
        const acknowledged = keepCalling(t, (serial) => client.user.slow.mutate(200 + (serial % 7) * 50));
        await eventually(() => assert.ok(acknowledged.length > 0));
        await stop(server);
      });
    }

    for (const pings of [false, true]) {
      test(`though a socket whose mutation is over has stopped reading${pings ? ", and sends PING" : ""}`, async (t) => {
        const server = await serve(t, adapter);
        const socket = await stalled(t, server);
        socket.call(1, "mutation", "user.slow", 50);
        await eventually(async () => assert.equal((await stats(server)).finishedMutations, 1));
        const pinging = setInterval(() => pings && socket.send("PING"), 100);
        t.after(() => clearInterval(pinging));
        await stop(server);
      });
    }
  });

  const text = "x".repeat((2 << 20) - 200);
  const shared = { json: ["x".repeat(20_000), ...Array(99).fill(null)], meta: { referentialEqualities: { 0: range(99).map((index) => `${index + 1}`) }, v: 1 } };
  const tiny = `[${Array(170_000).fill('{"id":1,"method":"query","params":{"path":""}}')}]`;
  for (const [what, count, send, at] of [
    ["large queries", 80, (socket, id) => socket.call(id, "query", "echo", text)],
    ["large subscriptions", 80, (socket, id) => socket.call(id, "subscription", "stream.text", text)],
    ["mutations with large results", 80, (socket, id) => socket.call(id, "mutation", "user.order", { shipping: { street: text, floor: 1 } })],
    ["inputs that superjson expands", 80, (socket, id) => socket.call(id, "query", "echo", shared), "/v2/super"],
    ["messages full of calls to refuse", 3, (socket) => socket.send(tiny)],
  ]) {
    test(`on ${adapter} a socket that has stopped reading cannot pile up ${what}`, async (t) => {
      const server = await serve(t, adapter);
      const socket = await stalled(t, server, at);
      range(count).forEach((id) => send(socket, id + 1));
      const mebibytes = await settled(async () => (await stats(server)).bytes >> 20);
      t.diagnostic(`${mebibytes} MiB of heap`);
      assert.ok(mebibytes < 64, `${mebibytes} MiB`);
    });
  }

  test(`on ${adapter} a socket that is not read while its slow calls run stays open, and all are answered`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    const [socket, answered] = [await open(t, server), []];
    socket.on("message", (reply) => answered.push(JSON.parse(reply).result.data));
    for (const id of range(6)) socket.send(JSON.stringify({ id, method: "query", note: text, params: { path: "slow", input: 3000 } }));
    await eventually(() => assert.deepEqual(answered, Array(6).fill(3000)));
  });

  test(`on ${adapter} a mutation whose body is on its way at shutdown runs`, async (t) => {
    const server = await serve(t, adapter);
    const [socket, body] = [await open(t, server), new TransformStream()];
    const [writer, headers] = [body.writable.getWriter(), { "content-type": "application/json" }];
    const reply = request(`${server.url}/trpc/user.slow`, { method: "POST", headers, body: body.readable, duplex: "half" });
    await writer.write(Buffer.from("1"));
    await stats(server);
    server.child.kill("SIGINT");
    await eventually(() => assert.equal(socket.readyState, socket.CLOSED));
    await writer.close();
    assert.equal((await reply).status, 200);
  });
}
