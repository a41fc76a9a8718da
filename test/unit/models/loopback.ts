import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { afterEach } from "vitest";

export type Handler = (request: IncomingMessage & { body: string }, response: ServerResponse) => unknown;

const servers: Server[] = [];
const stop = (server: Server) => new Promise((resolve) => server.close(resolve).closeAllConnections());
afterEach(() => Promise.all(servers.splice(0).map(stop)));

/** A server on loopback that lasts for one test. */
export async function listen(
  handler: Handler,
  { host = "127.0.0.1", tls }: { host?: string; tls?: object } = {},
) {
  const server = tls ? createSecureServer(tls) : createServer();
  server.on("request", async (request, response) =>
    handler(Object.assign(request, { body: await text(request) }), response),
  );
  servers.push(server);
  await new Promise<void>((resolve) => server.listen(0, host, resolve));
  return {
    url: `${tls ? "https" : "http"}://${host}:${(server.address() as AddressInfo).port}`,
    stop: () => stop(server),
  };
}

export function sendJson(response: ServerResponse, json: unknown, status = 200, headers = {}) {
  return response
    .writeHead(status, { "content-type": "application/json", ...headers })
    .end(JSON.stringify(json));
}
