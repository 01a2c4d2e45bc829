// The Lambda example, given API Gateway's events by a stand-in for Lambda's runtime API.
import assert from "node:assert/strict";
import http from "node:http";
import { json } from "node:stream/consumers";
import test from "node:test";
import { mockCdn } from "./cdn.js";
import { binary, launch, listen } from "./support.js";

const headers = { host: "api.example.com", "accept-language": "de" };
const query = { batch: "1", input: '{"0": 1, "1": 7}' };
const CALLS = "/trpc/getUser,getUser";

const httpApi = (stage, rawPath) => ({
  version: "2.0",
  routeKey: "$default",
  rawPath,
  rawQueryString: String(new URLSearchParams(query)),
  headers,
  requestContext: { stage, timeEpoch: 0, http: { method: "GET", path: rawPath } },
  isBase64Encoded: false,
});

const restApi = (stage, path) => ({
  resource: "/{proxy+}",
  path,
  httpMethod: "GET",
  headers,
  queryStringParameters: query,
  multiValueQueryStringParameters: { batch: [query.batch], input: [query.input] },
  requestContext: { stage, httpMethod: "GET", requestTimeEpoch: 0, identity: {} },
  body: null,
  isBase64Encoded: false,
});

/** Starts the function for one event, and returns what it posts back. */
async function invoke(t, event) {
  const [cdn, events] = [await mockCdn(t), [event]];
  const runtime = http.createServer();
  const posted = new Promise((resolve) => {
    runtime.on("request", (request, response) => {
      if (request.method === "POST") return resolve(json(request));
      const context = { "lambda-runtime-aws-request-id": "1", "lambda-runtime-deadline-ms": Date.now() + 60_000 };
      if (events.length > 0) response.writeHead(200, context).end(JSON.stringify(events.pop()));
    });
  });
  launch(t, binary("lambda"), [], {
    AWS_LAMBDA_RUNTIME_API: `http://127.0.0.1:${await listen(t, runtime)}`,
    AWS_LAMBDA_FUNCTION_NAME: "lambda",
    AWS_LAMBDA_FUNCTION_VERSION: "1",
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "128",
    TRANSLATIONS: cdn.url,
  });
  return posted;
}

for (const [name, event] of [
  ["an HTTP API's default stage", httpApi("$default", CALLS)],
  ["an HTTP API's named stage", httpApi("prod", `/prod${CALLS}`)],
  ["a named stage behind a custom domain", httpApi("prod", CALLS)],
  ["a REST API", restApi("prod", CALLS)],
  ["a stage whose name begins the path", restApi("tr", CALLS)],
  ["a stage that is named as the path", restApi("trpc", CALLS)],
]) {
  test(`the Lambda example answers ${name}`, { timeout: 30_000 }, async (t) => {
    const reply = await invoke(t, event);
    assert.equal(reply.statusCode, 207, JSON.stringify(reply));
    const [found, missing] = JSON.parse(reply.body);
    assert.deepEqual([found.result.data, missing.error.message], ["admin", "Fehlt 1"]);
  });
}
