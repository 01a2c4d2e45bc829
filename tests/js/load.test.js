import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import test from "node:test";
import WebSocket from "ws";
import { eventually, input, request, start, stats } from "./support.js";

const IDLE = { count: 1, everyMs: 600_000 };

function sse(server, path, value) {
  const socket = net.connect(new URL(server.url).port, "127.0.0.1").on("error", () => {});
  socket.write(`GET /trpc/${path}?${input(value)} HTTP/1.1\r\nhost: localhost\r\naccept: text/event-stream\r\n\r\n`);
  return { socket, leave: () => socket.destroy() };
}

async function ws(server, path, value) {
  const socket = new WebSocket(`${server.url.replace("http", "ws")}/trpc`);
  await once(socket, "open");
  socket.send(JSON.stringify({ id: 1, method: "subscription", params: { path, input: value } }));
  return { socket, leave: () => socket.terminate() };
}

for (const adapter of ["axum", "actix"]) {
  for (const subscribe of [sse, ws]) {
    test(`1,000 ${subscribe.name} subscribers on ${adapter} leave nothing behind`, async (t) => {
      const server = await start(t, "fixture", [adapter]);
      const wave = async () => {
        const clients = [];
        for (let round = 0; round < 10; round++) {
          clients.push(...(await Promise.all(Array.from({ length: 100 }, () => subscribe(server, "stream.plain", IDLE)))));
          await eventually(async () => assert.equal((await stats(server)).streams, clients.length));
        }
        const peak = await stats(server);
        clients.forEach((client) => client.leave());
        await eventually(async () => assert.equal((await stats(server)).streams, 0));
        return peak;
      };
      const cold = await stats(server);
      // The first wave fills the pools that the runtime and the framework keep.
      await wave();
      await eventually(async () => assert.ok((await stats(server)).tasks <= cold.tasks + 1));
      const before = await stats(server);
      const peak = await wave();
      const after = await eventually(async () => {
        const now = await stats(server);
        assert.ok(now.tasks <= before.tasks + 1 && now.bytes < before.bytes + 200_000, JSON.stringify({ before, now }));
        return now;
      });
      t.diagnostic(`heap bytes: ${cold.bytes} cold, ${before.bytes} before, ${peak.bytes} at the peak, ${after.bytes} after`);
    });

    test(`a ${subscribe.name} subscriber on ${adapter} that never reads stops its stream`, async (t) => {
      const server = await start(t, "fixture", [adapter]);
      const before = await stats(server);
      const client = await subscribe(server, "stream.flood", null);
      t.after(client.leave);
      client.socket.pause();
      await eventually(async () => {
        const { produced } = await stats(server);
        assert.ok(produced > 0);
        // The server gets to run for each of these answers, and so would a stream that had not stopped.
        for (let round = 0; round < 100; round++) assert.equal((await stats(server)).produced, produced);
      });
      assert.ok((await stats(server)).bytes < before.bytes + (2 << 20));
    });
  }

  test(`a mutation on ${adapter} outlives its client`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    const client = new AbortController();
    const left = assert.rejects(request(`${server.url}/trpc/user.slow`, { json: 1500, signal: client.signal }));
    await eventually(async () => assert.equal((await stats(server)).startedMutations, 1));
    client.abort();
    await left;
    await eventually(async () => assert.equal((await stats(server)).finishedMutations, 1));
  });

  test(`shutdown on ${adapter} finishes mutations and sends subscribers elsewhere`, async (t) => {
    const server = await start(t, "fixture", [adapter]);
    const [{ socket }, frames] = [await ws(server, "stream.plain", IDLE), []];
    socket.on("message", (frame) => frames.push(String(frame)));
    const mutation = request(`${server.url}/trpc/user.slow`, { json: 1000 });
    const events = request(`${server.url}/trpc/stream.plain?${input(IDLE)}`);
    await eventually(async () => {
      const { streams, startedMutations } = await stats(server);
      assert.deepEqual([streams, startedMutations], [2, 1]);
    });
    server.child.kill("SIGINT");
    assert.equal((await mutation).status, 200);
    assert.doesNotMatch((await events).text, /event: return/);
    assert.deepEqual(await server.exited, [0, null]);
    assert.ok(frames.includes('{"id":null,"method":"reconnect"}'));
  });
}
