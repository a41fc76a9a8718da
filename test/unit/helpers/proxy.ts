import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import { type AddressInfo, connect, type Socket } from "node:net";
import { join } from "node:path";
import { scratchDir } from "./files";

/** Still loopback, so a request that misses the proxy reaches only the test's own server; but not exempt, as 127.0.0.1 is. */
export const FAR_HOST = "127.0.0.2";
/** macOS has only the one loopback address. */
export const noFarHost = process.platform === "darwin";

/** A proxy as Squid is usually set up, but for reaching nothing other than `FAR_HOST`. `seen` lists what it passed on. */
export async function startProxy(credentials?: string) {
  const seen: string[] = [];
  const tunnels: Socket[] = [];
  const statusFor = (host: string, authorization?: string) =>
    credentials && authorization !== `Basic ${btoa(credentials)}` ? 407 : host === FAR_HOST ? 200 : 403;
  const server = createServer((request, response) => {
    const { "proxy-authorization": authorization, ...headers } = request.headers;
    const status = statusFor(new URL(request.url!).hostname, authorization);
    if (status !== 200) return response.writeHead(status).end();
    seen.push(`${request.method} ${request.url}`);
    const onward = forward(request.url!, { method: request.method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode!, reply.headers)),
    );
    request.pipe(onward).on("error", () => response.writeHead(502, { "retry-after": "0" }).end());
  });
  server.on("connect", ({ url, headers }, client: Socket) => {
    const [host, port] = url!.split(":");
    const status = statusFor(host, headers["proxy-authorization"]);
    if (status !== 200) return client.end(`HTTP/1.1 ${status} No\r\n\r\n`);
    seen.push(`CONNECT ${url}`);
    const onward = connect(Number(port), host, () => client.write("HTTP/1.1 200 OK\r\n\r\n"));
    for (const end of [client, onward]) tunnels.push(end.on("error", () => client.destroy()));
    client.pipe(onward).pipe(client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  function close() {
    for (const end of tunnels) end.destroy();
    server.close().closeAllConnections();
  }
  return { host, url: `http://${host}`, seen, close };
}

/** A certificate for `FAR_HOST` that nobody trusts yet; undefined without openssl. */
export function makeCertificate() {
  const [keyFile, file] = ["key.pem", "certificate.pem"].map((name) => join(scratchDir(), name));
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:${FAR_HOST}`;
  try {
    execFileSync("openssl", [...request.split(" "), "-keyout", keyFile, "-out", file], { stdio: "ignore" });
    return { file, key: readFileSync(keyFile), cert: readFileSync(file) };
  } catch {
    return undefined;
  }
}
