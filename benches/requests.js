// Requests against each server: how many it answers a second under wrk, and its instructions under callgrind.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { median, output, pairwise, release, spread, table } from "./figures.js";

/** @typedef {{ path: string, body?: string, status: number, has: string }} Work What is sent, and what a reply must hold. */
/** @typedef {[mode: string, work: Work]} Run */

const PAIRS = Number(process.env.PAIRS ?? 15);
const HEADERS = { "accept-language": "de-DE,de;q=0.9,en-US;q=0.8,en;q=0.7", accept: "*/*" };

/** @type {(input: unknown, names?: string) => string} */
const call = (input, names = "getUser?") => `/trpc/${names}input=${encodeURIComponent(JSON.stringify(input))}`;
const address = { street: "Hauptstraße 1", city: "Berlin", zip: "10115" };
/** @type {(quantity: unknown, status: number, has: string) => Work} */
const order = (quantity, status, has) => ({ path: "/trpc/order", body: JSON.stringify({ name: "Ada Lovelace", quantity, address, others: [address, address] }), status, has });

const missing = { path: call({ id: "42" }), status: 404, has: "Benutzer 42 nicht gefunden" };
const fixed = { ...missing, has: "User 42 was not found" };
const found = { path: call({ id: "1" }), status: 200, has: '{"result":{"data":{"id":"1","name":"admin"}}}' };
const plain = { ...missing, path: "/users/42" };
const ten = { ...missing, path: call({ ...Array(10).fill({ id: "42" }) }, `${Array(10).fill("getUser")}?batch=1&`) };
const large = { path: "/trpc/items", status: 200, has: "Item 999," };
const twoLarge = { ...large, path: "/trpc/items,items?batch=1" };
/** @type {(work: Work, theirs: string, ours?: string) => [Run, Run]} */
const both = (work, theirs, ours = "axum") => [[ours, work], [theirs, work]];

/** @type {Array<[key: string, name: string, ours: Run, theirs: Run]>} */
const ROWS = [
  ["rpc_vs_bare_axum", "a translated 404", ["axum", missing], ["bare", fixed]],
  ["rpc_vs_hand_wired", "a translated 404", ...both(missing, "wired")],
  ["plain_404_vs_hand_wired", "a 404 on a plain route, inside `localize`", ...both(plain, "wired", "localize")],
  ["valid_order_vs_hand_wired", "a valid order", ...both(order(2, 200, '{"data":2}'), "wired")],
  ["wrong_type_vs_hand_wired", "an order with a wrong type", ...both(order("two", 400, "quantity"), "wired")],
  ["broken_rule_vs_hand_wired", "an order that breaks a rule", ...both(order(500, 400, "quantity"), "wired")],
  ["large_vs_axum_json", "a 100 KB output", ...both(large, "bare")],
  ["large_batch_vs_axum_json", "two of them in a batch", ...both(twoLarge, "bare")],
  ["large_superjson_vs_axum_json", "one, with superjson", ...both(large, "bare", "superjson")],
  ["success_vs_bare_axum", "a success", ...both(found, "bare")],
  ["actix_vs_bare_actix", "a translated 404 on actix-web", ["actix", missing], ["bare-actix", fixed]],
  ["actix_localize_vs_bare_actix", "the same, inside `localize`", ["actix-localize", missing], ["bare-actix", fixed]],
  ["hooked_404_vs_unhooked", "a translated 404 with an `on_error` hook", ...both(missing, "axum", "hooked")],
  ["hooked_success_vs_unhooked", "a success with that hook", ...both(found, "axum", "hooked")],
  ["batch_vs_bare_axum", "a batch of ten 404s, against one", ["axum", ten], ["bare", fixed]],
  ["refreshing_vs_bare_axum", "a 404 while 2,000 keys reload five times a second", ["refreshing", missing], ["bare", fixed]],
  ["rpc_vs_node", "a translated 404", ...both(missing, "node")],
  ["success_vs_node", "a success", ...both(found, "node")],
];
const NAMES = { bare: "bare", "bare-actix": "bare actix-web", axum: "ours without", wired: "hand-wired", node: "Node" };

/** @type {(mode: string, wrapper: string[]) => Promise<{ child: import("node:child_process").ChildProcess, url: string }>} */
async function serve(mode, [wrapper, ...options]) {
  const command = mode === "node" ? ["node", "node-server.js"] : [`${release}/server`, mode];
  const child = spawn(wrapper, [...options, ...command], { env: { ...process.env, NODE_ENV: "production" }, stdio: ["ignore", "pipe", "inherit"] });
  const end = () => child.kill("SIGKILL");
  process.on("exit", end);
  child.on("exit", () => process.off("exit", end));
  return { child, url: String(await once(child.stdout, "data")).trim() };
}

/** Sends `work` `count` times over one connection, and checks each reply. @type {(url: string, work: Work, count: number) => Promise<void>} */
async function send(url, { path, body, status, has }, count) {
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
  const options = body ? { method: "POST", headers: { ...HEADERS, "content-type": "application/json" } } : { headers: HEADERS };
  for (let sent = 0; sent < count; sent++) {
    const [response] = await once(http.request(url + path, { agent, ...options }).end(body), "response");
    const text = Buffer.concat(await response.toArray()).toString();
    assert.ok(response.statusCode === status && text.includes(has), `${path}: ${response.statusCode} ${text.slice(0, 400)}`);
  }
  agent.destroy();
}

/** User-space instructions for one request: the difference between a long run and a short one. @param {Run} run */
async function instructionsOf([mode, work], name) {
  const total = async (count, length) => {
    const file = `${release}/callgrind-${name}-${length}.out`;
    const { child, url } = await serve(mode, ["valgrind", "--quiet", "--tool=callgrind", `--callgrind-out-file=${file}`]);
    await send(url, work, count);
    child.kill("SIGTERM");
    await once(child, "exit");
    return Number(fs.readFileSync(file, "utf8").match(/^(?:summary|totals): (\d+)/m)[1]);
  };
  const [short, long] = work.has === large.has ? [10, 60] : [100, 1100];
  const few = await total(short, "short");
  return ((await total(long, "long")) - few) / (long - short);
}

/** `ROWS=a,b` picks rows by the start of their keys. */
const chosen = () => ROWS.filter(([key]) => (process.env.ROWS ?? "").split(",").some((start) => key.startsWith(start)));

/** @returns {Promise<Record<string, number>>} */
export async function instructions() {
  const [ratios, lines] = [{}, []];
  for (const [key, name, ours, theirs] of chosen().filter((row) => row[2][0] !== "refreshing" && row[3][0] !== "node")) {
    const [own, other] = [await instructionsOf(ours, key), await instructionsOf(theirs, `${key}-theirs`)];
    ratios[`${key}_instructions`] = other / own;
    lines.push([name, NAMES[theirs[0]], own.toFixed(0), other.toFixed(0), (other / own).toFixed(2)]);
  }
  table([["work", "against", "our instructions", "theirs", "theirs over ours"], ...lines]);
  return ratios;
}

/** @type {(url: string, work: Work) => number} */
function rateOf(url, { path, body }) {
  const script = `${release}/request.lua`;
  fs.writeFileSync(script, body ? `wrk.method = "POST"\nwrk.body = [==[${body}]==]\nwrk.headers["Content-Type"] = "application/json"\n` : "");
  const headers = Object.entries(HEADERS).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
  const text = output("taskset", ["-c", "1", "wrk", "-t1", "-c32", "-d1s", "-s", script, ...headers, url + path]);
  assert.doesNotMatch(text, /Socket errors/);
  return Number(text.match(/Requests\/sec:\s+([\d.]+)/)[1]);
}

/** @returns {Promise<Record<string, number>>} */
export async function rpc() {
  const [ratios, lines] = [{}, []];
  for (const [key, name, ...runs] of chosen()) {
    const servers = await Promise.all(runs.map(([mode]) => serve(mode, ["taskset", "-c", "0"])));
    for (const [side, [, work]] of runs.entries()) await send(servers[side].url, work, 1);
    const rates = [[], []];
    // The first round warms up. The server that is not being measured is stopped, so that it takes nothing from the core.
    for (let round = 0; round <= PAIRS; round++) {
      for (const side of round % 2 ? [0, 1] : [1, 0]) {
        servers.forEach(({ child }, index) => child.kill(index === side ? "SIGCONT" : "SIGSTOP"));
        const rate = rateOf(servers[side].url, runs[side][1]);
        if (round > 0) rates[side].push(rate);
      }
    }
    const resident = servers.map(({ child }) => (fs.readFileSync(`/proc/${child.pid}/status`, "utf8").match(/VmRSS:\s+(\d+)/)[1] / 1024).toFixed(0));
    servers.forEach(({ child }) => child.kill("SIGKILL"));
    ratios[key] = median(pairwise(...rates));
    lines.push([name, NAMES[runs[1][0]], median(rates[0]).toFixed(0), spread(pairwise(...rates)), resident.join(" to ")]);
  }
  table([["work", "against", "our requests a second", "ours over theirs", "resident, MiB"], ...lines]);
  return ratios;
}
