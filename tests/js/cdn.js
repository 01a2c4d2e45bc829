// A CDN on loopback that can be made to fail.
import { createHmac } from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { input, listen, request } from "./support.js";

/** Serves `texts`, a German and an English message. Set `fault` to answer in another way. */
export async function mockCdn(t, createServer = http.createServer) {
  const cdn = { version: 1, fault: null, requests: [], padding: {} };
  const body = (url) => {
    if (url === "/manifest.json") return { languages: [{ code: "en" }, { code: "de" }], files: { de: { lastModified: `v${cdn.version}` }, en: { lastModified: "v1" } } };
    return { errors: { notFound: url.startsWith("/de/") ? `Fehlt ${cdn.version}` : "Missing" }, ...cdn.padding };
  };
  const server = createServer((request, response) => {
    cdn.requests.push(request.url);
    if (cdn.fault?.(request, response)) return;
    response.setHeader("content-type", "application/json").end(JSON.stringify(body(request.url)));
  });
  cdn.url = `http://127.0.0.1:${await listen(t, server)}`;
  return cdn;
}

/** Serves a folder as it stands. */
export async function serveFolder(t, root) {
  const server = http.createServer(({ url }, response) => {
    fs.readFile(path.join(root, decodeURIComponent(url)), (error, bytes) => response.writeHead(error ? 404 : 200).end(bytes));
  });
  return `http://127.0.0.1:${await listen(t, server)}`;
}

/** The error that a German client gets from the fixture. */
export const germanError = async (server) => (await request(`${server.url}/trpc/missing?${input({ id: 7 })}`)).body.error;

export function notify(server, { secret = "secret", age = 0, field = "v1", eventType = "translations.published" } = {}) {
  const json = JSON.stringify({ eventType, data: { languages: ["de"] } });
  const time = Math.floor(Date.now() / 1000) - age;
  const signature = createHmac("sha256", secret).update(field === "v1" ? `${time}.${json}` : json).digest("hex");
  return request(`${server.url}/webhook`, { json, headers: { "x-better-i18n-signature": `t=${time},${field}=${signature}` } });
}
