// What a socket does with frames and messages that break RFC 6455 or the size limit.
import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import test from "node:test";
import { open } from "./clients.js";
import { eventually, input, request, start } from "./support.js";

const LIMIT = 2 << 20;
const HANDSHAKE = { connection: "upgrade", upgrade: "websocket", "sec-websocket-key": "YSBrZXkgb2YgMTYgYnl0ZQ==", "sec-websocket-version": "13" };
const [TEXT, BINARY, CLOSE, PING] = [0x81, 0x82, 0x88, 0x89];
const bytes = (text) => Buffer.from(text, "latin1");
const record = (note = "") => `{"id":1,"method":"mutation","note":"${note}","params":{"path":"user.record","input":{"id":1}}}`;
const recorded = async (server) => (await request(`${server.url}/trpc/started?${input(null)}`)).body.result.data;

/** A frame whose mask is all zeros, which leaves its payload as it is. */
function frame(first, text) {
  const { length } = text;
  const size = length < 126 ? [0x80 | length] : [0xfe, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([first, ...size, 0, 0, 0, 0]), bytes(text)]);
}

/** Sends `frames` on a new socket, and returns all that the server sends before it closes. */
async function exchange(server, frames) {
  const [, socket, first] = await once(http.get(`${server.url}/trpc`, { headers: HANDSHAKE, agent: false }), "upgrade");
  const chunks = [first];
  socket.on("error", () => {}).on("data", (chunk) => chunks.push(chunk));
  frames.forEach((sent) => socket.write(sent));
  await new Promise((resolve) => socket.on("close", resolve));
  return Buffer.concat(chunks).toString("latin1");
}

const closing = (code) => `\x88\x02${String.fromCharCode(code >> 8, code & 0xff)}`;

for (const adapter of ["axum", "actix"]) {
  const serve = (t) => start(t, "fixture", [adapter], { PATIENT: "1" });

  test(`on ${adapter} a frame that breaks the protocol closes the socket with its code, and runs nothing`, { timeout: 60_000 }, async (t) => {
    const server = await serve(t);
    for (const [fault, code, ...frames] of [
      ["text that is not UTF-8", 1007, frame(TEXT, record("\xff"))],
      ["the same in fragments", 1007, frame(0x01, record("\xc3").slice(0, 40)), frame(0x80, record("\xc3").slice(40))],
      ["no mask", 1002, bytes("\x81\x01x")],
      ["a reserved bit", 1002, frame(0xc1, record())],
      ["a reserved opcode", 1002, frame(0x83, record())],
      ["nothing to continue", 1002, frame(0x80, record())],
      ["a message inside a message", 1002, frame(0x01, "x"), frame(TEXT, record())],
      ["a ping in fragments", 1002, frame(0x09, "x")],
      ["a long ping", 1002, frame(PING, "x".repeat(126))],
      ["half a close code", 1002, frame(CLOSE, "\x03")],
      ["a close code that may not be sent", 1002, frame(CLOSE, "\x03\xed")],
      ["a close reason that is not UTF-8", 1007, frame(CLOSE, "\x03\xe8\xff")],
      ["a length with its top bit set", 1009, bytes("\x81\xff\x80\0\0\0\0\0\0\x01\0\0\0\0")],
    ]) {
      const answer = bytes(await exchange(server, frames));
      assert.deepEqual([answer[0], answer.readUInt16BE(2)], [CLOSE, code], fault);
    }
    assert.deepEqual(await recorded(server), []);
  });

  test(`on ${adapter} fragments join around a ping, and a close is echoed`, async (t) => {
    const server = await serve(t);
    const frames = [frame(0x01, "PI"), frame(PING, "?"), frame(0x80, "NG"), frame(CLOSE, "\x0f\xa0")];
    assert.equal(await exchange(server, frames), `\x8a\x01?\x81\x04PONG${closing(4000)}`);
  });

  test(`on ${adapter} a message that is not JSON runs none of its calls, whatever its size`, async (t) => {
    const server = await serve(t);
    assert.match(await exchange(server, [frame(BINARY, record("\xff")), frame(CLOSE, "")]), /invalidMessage/);
    const [socket, padding] = [await open(t, server), "x".repeat(LIMIT)];
    for (const message of [padding + record(), `[${record()},${padding}]`, `[${record()},${record(padding)}`]) {
      socket.send(message);
      const { id, error } = JSON.parse((await once(socket, "message"))[0]);
      assert.deepEqual([id, error?.data.code], [null, "PAYLOAD_TOO_LARGE"]);
    }
    assert.deepEqual(await recorded(server), []);
  });

  test(`on ${adapter} a message of four times the limit is refused under its id, and a larger one closes with 1009`, async (t) => {
    const server = await serve(t);
    const sized = (size) => record("x".repeat(size - record().length));
    for (const parts of [[sized(4 * LIMIT + 1)], [sized(10 * LIMIT)], Array(5).fill(" ".repeat(LIMIT))]) {
      const socket = await open(t, server);
      let closeCode;
      socket.on("close", (code) => (closeCode = code)).send(sized(4 * LIMIT));
      const { id, error } = JSON.parse((await once(socket, "message"))[0]);
      assert.deepEqual([id, error.data.code], [1, "PAYLOAD_TOO_LARGE"]);
      parts.forEach((part, index) => socket.send(part, { fin: index === parts.length - 1 }));
      await eventually(() => assert.equal(closeCode, 1009));
    }
    assert.deepEqual(await recorded(server), []);
  });

  test(`on ${adapter} a refused version is told the one that is spoken`, async (t) => {
    const server = await serve(t);
    for (const version of ["8", "14", ""]) {
      const [response] = await once(http.get(`${server.url}/trpc`, { headers: { ...HANDSHAKE, "sec-websocket-version": version }, agent: false }), "response");
      assert.deepEqual([response.resume().statusCode, response.headers["sec-websocket-version"]], [400, "13"]);
    }
  });
}
