import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import https from "node:https";
import path from "node:path";
import { json } from "node:stream/consumers";
import test from "node:test";
import { germanError, mockCdn, notify } from "./cdn.js";
import { collect, connect } from "./clients.js";
import { binary, cli, eventually, folder, freePort, launch, listening, needed, request, root, run, start, stats, write } from "./support.js";

const [nginx, openssl] = [needed("nginx"), needed("openssl")];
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

test("nginx serves a published folder with gzip and ETags", { skip: nginx.skip }, async (t) => {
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
  launch(t, nginx.path, ["-e", "stderr", "-c", `${home}/nginx.conf`]);
  const server = await start(t, "fixture", ["axum", "--translations", `http://127.0.0.1:${port}/shop`, "--ttl-ms", "100"]);
  const log = () => fs.readFileSync(`${home}/log`, "utf8");
  await says(server, "Fehlt 1");
  await eventually(() => assert.match(log(), /(\/shop\/manifest.json 304 -\n){3}$/));
  await publish("Fehlt 2");
  await says(server, "Fehlt 2");
  await eventually(() => assert.deepEqual([log().match(/de\/errors.json 200 gzip/g).length, log().match(/en\/errors/g).length], [2, 1]));
});

/** A CDN on HTTPS. `trusting` gives the environment of a client that trusts "authority", which signed for it, or "stranger". */
async function secureCdn(t) {
  const home = folder(t);
  const make = (name, ...more) => run(openssl.path, ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "1", "-subj", `/CN=${name}`, "-keyout", `${name}.key`, "-out", `${name}.pem`, ...more], { cwd: home });
  await Promise.all([make("authority"), make("stranger")]);
  await make("cdn", "-CA", "authority.pem", "-CAkey", "authority.key", "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:false");
  const [key, cert] = ["key", "pem"].map((extension) => fs.readFileSync(`${home}/cdn.${extension}`));
  const cdn = await mockCdn(t, (handler) => https.createServer({ key, cert }, handler));
  return { cdn, url: cdn.url.replace("http", "https"), trusting: (name) => ({ SSL_CERT_FILE: `${home}/${name}.pem`, SSL_CERT_DIR: "" }) };
}

test("a CDN is read over TLS, and only with a certificate that is trusted", { skip: openssl.skip }, async (t) => {
  const { cdn, url, trusting } = await secureCdn(t);
  const serve = (trusted) => start(t, "fixture", ["axum", "--translations", url], trusting(trusted));
  assert.equal((await germanError(await serve("stranger"))).message, "Nothing has the id 7");
  assert.deepEqual(cdn.requests, []);
  await says(await serve("authority"), "Fehlt 1");
});

// The rest of the workspace turns `cdn` on.
for (const [features, packages, hasAwsLc] of [["cdn-ring alone", "--package=tls-client", false], ["both cdn-ring and cdn", "--workspace", true]]) {
  test(`with ${features}, HTTPS needs a trusted certificate and HTTP needs none`, { skip: openssl.skip }, async (t) => {
    const built = await run("cargo", ["build", packages, "--bin=tls-client", "--features=tls-client/cdn-ring"], { cwd: root, timeout: 0 });
    assert.equal(built.code, 0, built.stderr);
    // The C functions of aws-lc have its version in their names.
    assert.equal(/aws_lc_\d/.test(fs.readFileSync(binary("tls-client"), "latin1")), hasAwsLc);

    const { cdn, url, trusting } = await secureCdn(t);
    const read = (from, trusted) => run(binary("tls-client"), [from], { env: trusting(trusted) });
    assert.match((await read(url, "stranger")).stderr, /UnknownIssuer/);
    assert.match((await read(url, "absent")).stderr, /cannot make an HTTP client/);
    assert.deepEqual(cdn.requests, []);
    assert.equal((await read(url, "authority")).stdout, "Fehlt 1\n");
    assert.equal((await read((await mockCdn(t)).url, "absent")).stdout, "Fehlt 1\n");
  });
}

test("50 kills while snapshots are written never break the next start", async (t) => {
  const [cdn, snapshots] = [await mockCdn(t), folder(t)];
  // The kernel kills a process whose write reaches its limit on a file's size, which `sh` counts in 512 bytes.
  const serve = (blocks = "unlimited") => {
    const command = [binary("fixture"), "axum", "--translations", cdn.url, "--snapshot-dir", snapshots];
    return listening(launch(t, "sh", ["-c", `ulimit -c 0 && ulimit -f ${blocks} && exec "$@"`, "sh", ...command]));
  };
  const files = (ending) => fs.readdirSync(snapshots).filter((name) => name.endsWith(ending)).map((name) => path.join(snapshots, name));
  const down = (_, response) => response.writeHead(503).end();
  cdn.padding = { long: "x".repeat(1 << 16) };
  const first = await serve();
  await says(first, "Fehlt 1");
  await eventually(() => assert.ok(["Fehlt 1", "Missing", '"files"'].every((text) => files(".snapshot").some((file) => fs.readFileSync(file, "utf8").includes(text)))));
  first.child.kill("SIGKILL");
  await first.exited;

  for (let round = 0; round < 50; round++) {
    // The manifest's snapshot is written first, and is small. So no room kills that write, and some room the catalog's.
    const [blocks, earlier] = [round % 5 === 0 ? 0 : 2 + round * 2, files("-part")];
    cdn.fault = down;
    const server = await serve(blocks);
    assert.equal((await germanError(server)).message, "Fehlt 1", `after ${round} kills`);
    Object.assign(cdn, { fault: null, version: cdn.version + 1 });
    await eventually(async () => {
      await notify(server).then(() => germanError(server)).catch(() => {});
      assert.equal(server.child.signalCode, "SIGXFSZ");
    });
    const halfWritten = files("-part").filter((file) => !earlier.includes(file));
    assert.deepEqual([...new Set(halfWritten.map((file) => fs.statSync(file).size))], [blocks * 512]);
  }
  cdn.fault = down;
  assert.equal((await germanError(await serve())).message, "Fehlt 1");

  for (const file of files("")) fs.truncateSync(file, 100);
  assert.equal((await germanError(await serve())).message, "Nothing has the id 7");
});

test("memory stays flat over 100,000 distinct headers and unknown keys", async (t) => {
  const server = await start(t, "fixture", ["axum"]);
  const agent = new http.Agent({ keepAlive: true, maxSockets: 4 });
  t.after(() => agent.destroy());
  // A refusal would leave nothing behind either, so each reply must show that its header and its key were used.
  const call = async (serial) => {
    const [language, variant] = [serial % 2 ? "de" : "fr", String(serial).padStart(6, "v")];
    const headers = { "accept-language": `x${serial.toString(36)}-y,ko-${variant};q=0.8,${language}-${variant};q=0.5` };
    const [response] = await once(http.get(`${server.url}/trpc/text?input=%22key${serial}%22`, { agent, headers }), "response");
    assert.deepEqual([response.headers["content-language"], await json(response)], [language, { result: { data: `key${serial}` } }]);
  };
  const flood = async (from, to) => {
    for (let serial = from; serial < to; serial += 100) await Promise.all(Array.from({ length: 100 }, (_, offset) => call(serial + offset)));
    return (await stats(server)).bytes;
  };
  const [before, after] = [await flood(0, 5000), await flood(5000, 105_000)];
  t.diagnostic(`heap bytes: ${before} before, ${after} after`);
  assert.ok(after < before + 100_000);

  // The gauge must see a leak of that size: `user.record` keeps four bytes of each call.
  const ids = Array.from({ length: 250 }, (_, id) => ({ id }));
  for (let batch = 0; batch < 160; batch++) await request(`${server.url}/trpc/${ids.map(() => "user.record")}?batch=1`, { json: { ...ids } });
  assert.ok((await stats(server)).bytes >= after + 100_000);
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
  };
  await publish(50);
  const before = (await stats(server)).bytes;
  await publish(1000);
  await eventually(async () => {
    const after = (await stats(server)).bytes;
    assert.ok(after < before + 100_000, `heap bytes: ${before} before, ${after} after`);
  });
});
