import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import https from "node:https";
import path from "node:path";
import test from "node:test";
import { germanError, mockCdn, notify } from "./cdn.js";
import { collect, connect } from "./clients.js";
import { cli, eventually, folder, freePort, installed, launch, run, sleep, start, stats, write } from "./support.js";

const says = (server, text) => eventually(async () => assert.equal((await germanError(server)).message, text));
const padding = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`key${index}`, `Text number ${index} for {name}`]));

for (const adapter of ["axum", "actix"]) {
  test(`on ${adapter} a signed webhook brings new text at once, and no other does`, async (t) => {
    const cdn = await mockCdn(t);
    const server = await start(t, "fixture", [adapter, "--translations", cdn.url]);
    await says(server, "Fehlt 1");
    Object.assign(cdn, { version: 2, requests: [] });
    for (const forged of [{ secret: "guess" }, { age: 310 }, { age: -310 }, { field: "sha256" }]) assert.equal((await notify(server, forged)).status, 401);
    assert.equal((await notify(server, { eventType: "key.created" })).status, 204);
    assert.deepEqual([cdn.requests, (await germanError(server)).message], [[], "Fehlt 1"]);

    const { stream } = connect(t, "httpSubscriptionLink", `${server.url}/trpc`);
    const { events } = await collect(stream.text, "errors.notFound", (text, count, stop) => (count === 1 ? notify(server) : text === "Fehlt 2" && stop()));
    assert.equal(events[0], "Fehlt 1");
    cdn.version = 3;
    await notify(server);
    assert.equal((await germanError(server)).message, "Fehlt 3");
  });
}

test("nginx serves a published folder with gzip and ETags", { skip: !installed("nginx") && "nginx is not installed" }, async (t) => {
  const [home, port] = [folder(t), await freePort()];
  fs.chmodSync(home, 0o755);
  const publish = (text) => {
    write(home, { "local/de/errors.json": { notFound: text, ...padding(50) }, "local/en/errors.json": { notFound: "Missing", ...padding(50) } });
    return cli(["cdn", "--store", `${home}/site/shop`, "--from", `${home}/local`, "upload-batch"]);
  };
  await cli(["cdn", "--store", `${home}/site/shop`, "setup", "--default-locale", "en"]);
  await publish("Fehlt 1");
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${home}/temp;`).join(" ");
  write(home, {
    "nginx.conf": `daemon off; master_process off; pid ${home}/pid; events {}
      http { ${temporary} default_type application/json; gzip on; gzip_types application/json;
        log_format short '$uri $status $sent_http_content_encoding'; access_log ${home}/log short;
        server { listen 127.0.0.1:${port}; root ${home}/site; } }`,
  });
  launch(t, installed("nginx"), ["-e", "stderr", "-c", `${home}/nginx.conf`]);
  const server = await start(t, "fixture", ["axum", "--translations", `http://127.0.0.1:${port}/shop`, "--ttl-ms", "100"]);
  const log = () => fs.readFileSync(`${home}/log`, "utf8");
  await says(server, "Fehlt 1");
  await eventually(() => assert.match(log(), /(\/shop\/manifest.json 304 -\n){3}$/));
  await publish("Fehlt 2");
  await says(server, "Fehlt 2");
  await eventually(() => assert.deepEqual([log().match(/de\/errors.json 200 gzip/g).length, log().match(/en\/errors/g).length], [2, 1]));
});

test("a CDN is read over TLS, and only with a certificate that is trusted", async (t) => {
  const home = folder(t);
  const make = (name, ...more) => run("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "1", "-subj", `/CN=${name}`, "-keyout", `${name}.key`, "-out", `${name}.pem`, ...more], { cwd: home });
  await Promise.all([make("authority"), make("stranger")]);
  await make("cdn", "-CA", "authority.pem", "-CAkey", "authority.key", "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:false");
  const [key, cert] = ["key", "pem"].map((extension) => fs.readFileSync(`${home}/cdn.${extension}`));
  const cdn = await mockCdn(t, (handler) => https.createServer({ key, cert }, handler));
  const serve = (trusted) => start(t, "fixture", ["axum", "--translations", cdn.url.replace("http", "https")], { SSL_CERT_FILE: `${home}/${trusted}.pem` });
  assert.equal((await germanError(await serve("stranger"))).message, "Nothing has the id 7");
  assert.deepEqual(cdn.requests, []);
  await says(await serve("authority"), "Fehlt 1");
});

test("50 kills while snapshots are written never break the next start", async (t) => {
  const [cdn, snapshots] = [await mockCdn(t), folder(t)];
  const serve = () => start(t, "fixture", ["axum", "--translations", cdn.url, "--snapshot-dir", snapshots]);
  cdn.padding = { long: "x".repeat(1 << 20) };
  let server = await serve();
  await says(server, "Fehlt 1");
  for (let round = 0; round < 50; round++) {
    Object.assign(cdn, { fault: null, version: cdn.version + 1 });
    // The manifest's snapshot is written first and the catalog's second, so the kill takes each in turn.
    const [{ child, exited }, begun] = [server, new Set()];
    const watcher = fs.watch(snapshots, (_, name) => name.endsWith("-part") && begun.add(name).size > round % 2 && child.kill("SIGKILL"));
    await notify(server).catch(() => {});
    child.kill("SIGKILL");
    await exited;
    watcher.close();
    cdn.fault = (_, response) => response.writeHead(503).end();
    server = await serve();
    await eventually(async () => assert.match((await germanError(server)).message, /^Fehlt \d+$/));
  }
  t.diagnostic(`${fs.readdirSync(snapshots).filter((name) => name.endsWith("-part")).length} kills left a file half written`);

  for (const name of fs.readdirSync(snapshots)) fs.truncateSync(path.join(snapshots, name), 100);
  server = await serve();
  assert.equal((await germanError(server)).message, "Nothing has the id 7");
});

test("memory stays flat over 100,000 distinct headers and unknown keys", async (t) => {
  const server = await start(t, "fixture", ["axum"]);
  const agent = new http.Agent({ keepAlive: true, maxSockets: 4 });
  t.after(() => agent.destroy());
  const call = (serial) => new Promise((resolve, reject) => {
    const headers = { "accept-language": `x${serial.toString(36)}-y,de-${String(serial).padStart(6, "v")};q=0.5` };
    http.get(`${server.url}/trpc/text?input=%22key${serial}%22`, { agent, headers }, (response) => response.resume().on("end", resolve)).on("error", reject);
  });
  const flood = async (from, to) => {
    for (let serial = from; serial < to; serial += 100) await Promise.all(Array.from({ length: 100 }, (_, offset) => call(serial + offset)));
    return (await stats(server)).bytes;
  };
  const [before, after] = [await flood(0, 5000), await flood(5000, 105_000)];
  t.diagnostic(`heap bytes: ${before} before, ${after} after`);
  assert.ok(after < before + 100_000);
});

test("memory stays flat over 1,000 publishes", async (t) => {
  const cdn = await mockCdn(t);
  const server = await start(t, "fixture", ["axum", "--translations", cdn.url]);
  cdn.padding = padding(50);
  const publish = async (count) => {
    for (let round = 0; round < count; round++) {
      cdn.version += 1;
      await notify(server);
      assert.equal((await germanError(server)).message, `Fehlt ${cdn.version}`);
    }
    await sleep(100);
    return (await stats(server)).bytes;
  };
  const [before, after] = [await publish(50), await publish(1000)];
  t.diagnostic(`heap bytes: ${before} before, ${after} after`);
  assert.ok(after < before + 100_000);
});
