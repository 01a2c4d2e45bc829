// A process that does not run between requests: the Lambda example on an emulator, stopped and continued by signal.
import assert from "node:assert/strict";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import test from "node:test";
import { mockCdn } from "./cdn.js";
import { connect } from "./clients.js";
import { binary, eventually, failure, freePort, launch, needed, root, sleep } from "./support.js";

const emulator = needed("cargo-lambda");
const options = { skip: emulator.skip || (!fs.existsSync("/proc/self/task") && "it needs Linux's /proc"), timeout: 100_000 };

/** Waits until every thread of a process is in this state: `T` is stopped, and `S` has nothing to do. */
const allThreads = ({ pid }, state) =>
  eventually(() => {
    for (const thread of fs.readdirSync(`/proc/${pid}/task`)) {
      assert.equal(fs.readFileSync(`/proc/${pid}/task/${thread}/stat`, "utf8").split(") ").at(-1)[0], state);
    }
  });

/** Resolves when `fetch` has written its next request. */
const nextRequestSent = () =>
  new Promise((resolve) => {
    const onSent = () => resolve(unsubscribe("undici:request:bodySent", onSent));
    subscribe("undici:request:bodySent", onSent);
  });

async function deploy(t, ttl = 1) {
  const [cdn, port] = [await mockCdn(t), await freePort()];
  const watch = ["lambda", "watch", "--only-lambda-apis", "-A", "127.0.0.1", "-P", port, "--manifest-path", `${root}/examples/lambda/Cargo.toml`, "--package", "lambda"];
  const api = launch(t, emulator.path, watch);
  const listens = async () => {
    const socket = net.connect(port, "127.0.0.1");
    await once(socket, "connect").catch(() => assert.fail(api.stderr + api.stdout));
    socket.destroy();
  };
  await eventually(listens, 60_000);
  const { child } = launch(t, binary("lambda"), [], {
    AWS_LAMBDA_RUNTIME_API: `http://127.0.0.1:${port}/.rt/lambda`,
    AWS_LAMBDA_FUNCTION_NAME: "lambda",
    AWS_LAMBDA_FUNCTION_VERSION: "1",
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "128",
    TRANSLATIONS: cdn.url,
    TTL: ttl,
  });
  const client = connect(t, "httpBatchLink", `http://127.0.0.1:${port}/lambda-url/lambda/trpc`);
  const missing = async () => (await failure(client.getUser.query(7))).message;
  assert.equal(await client.getUser.query(1), "admin");
  await eventually(async () => assert.equal(await missing(), "Fehlt 1"));

  /** Freezes the process until it is overdue, and thaws it with a request waiting, as Lambda does. */
  async function afterFreeze(meanwhile) {
    child.kill("SIGSTOP");
    await allThreads(child, "T");
    meanwhile();
    // The length of the freeze is this test's input: the process must find that its clock has moved on.
    await sleep(ttl * 1000 + 1500);
    const [sent, text] = [nextRequestSent(), missing()];
    await sent;
    await allThreads(api.child, "S");
    child.kill("SIGCONT");
    return text;
  }
  return { cdn, missing, afterFreeze };
}

test("the first request after a freeze has what was published meanwhile", options, async (t) => {
  const { cdn, afterFreeze } = await deploy(t);
  for (const version of [2, 3]) {
    assert.equal(await afterFreeze(() => (cdn.version = version)), `Fehlt ${version}`);
  }
});

test("a fetch that was frozen half way is made again", options, async (t) => {
  const { cdn, afterFreeze } = await deploy(t);
  await new Promise((resolve) => (cdn.fault = (_, response) => (response.writeHead(200).write('{"lang', resolve), true)));
  assert.equal(await afterFreeze(() => Object.assign(cdn, { version: 2, fault: null })), "Fehlt 2");
});

test("after a freeze, a CDN that fails or hangs leaves the old text in use", options, async (t) => {
  const { cdn, missing, afterFreeze } = await deploy(t);
  for (const fault of [(_, response) => response.writeHead(500).end(), () => true]) {
    assert.equal(await afterFreeze(() => Object.assign(cdn, { version: 2, fault })), "Fehlt 1");
  }
  cdn.fault = null;
  await eventually(async () => assert.equal(await missing(), "Fehlt 2"));
});

test("a process that keeps running does not wait for a slow refresh", options, async (t) => {
  const { cdn, missing } = await deploy(t);
  const held = [];
  cdn.fault = (_, response) => held.push(response);
  await eventually(() => assert.equal(held.length, 1));
  // The fetch is held for as long as a freeze lasts above.
  await sleep(2500);
  // A request that thought the process late would have begun a second fetch.
  assert.equal(await missing(), "Fehlt 1");
  assert.equal(held.length, 1);
});
