// The stock tRPC client, over each of its links.
import { once } from "node:events";
import * as trpc from "@trpc/client";
import { EventSource } from "eventsource";
import WebSocket from "ws";

export function connect(t, link, url, { locale = "de", token, socket, ...options } = {}) {
  const headers = { "accept-language": locale, ...(token && { "x-token": token }) };
  const connectionParams = { locale, token: token ?? null };
  if (link === "wsLink") {
    const client = trpc.createWSClient({ url: url.replace("http", "ws"), WebSocket, connectionParams, retryDelayMs: () => 20, ...socket });
    t.after(() => client.close());
    return trpc.createTRPCClient({ links: [trpc.wsLink({ client, ...options })] });
  }
  const own = link === "httpSubscriptionLink" ? { EventSource, connectionParams } : { headers };
  return trpc.createTRPCClient({ links: [trpc[link]({ url, ...own, ...options })] });
}

/** A bare socket to the fixture, with a `call` that sends one request. */
export async function open(t, server, options, path = "/trpc") {
  const socket = new WebSocket(server.url.replace("http", "ws") + path, options).on("error", () => {});
  t.after(() => socket.terminate());
  await once(socket, "open");
  return Object.assign(socket, { call: (id, method, path, input) => socket.send(JSON.stringify({ id, method, params: { path, input } })) });
}

/** Subscribes, and resolves with the events and any error once the subscription ends. */
export function collect(procedure, input, onData = () => {}) {
  const events = [];
  return new Promise((resolve) => {
    const subscription = procedure.subscribe(input, {
      onData: (event) => onData(event, events.push(event), () => (subscription.unsubscribe(), resolve({ events }))),
      onError: (error) => resolve({ events, error }),
      onComplete: () => resolve({ events }),
    });
  });
}
