import { createSecureContext } from "node:tls";
import { Agent, Dispatcher, fetch, ProxyAgent, type RequestInit } from "undici";
import { certificateFiles, trustedCertificates } from "./certificates";
import { proxyFor } from "./proxy";
import { networkSettings } from "./settings";

const routes = new Map<string, Dispatcher>();

function routeTo(target: URL): Dispatcher {
  const proxy = proxyFor(target);
  const isSecure = [target, proxy].some((end) => end?.protocol === "https:");
  const key = JSON.stringify([proxy, isSecure, certificateFiles(), networkSettings()]);
  if (!routes.has(key)) routes.set(key, newRoute(proxy, isSecure));
  return routes.get(key)!;
}

function newRoute(proxy: URL | undefined, isSecure: boolean): Dispatcher {
  const { proxyAuthorization, proxyStrictSSL = true, systemCertificates = true } = networkSettings();
  const ca = isSecure && trustedCertificates(certificateFiles(), systemCertificates);
  const trust = {
    ...(ca && { secureContext: createSecureContext({ ca }) }),
    ...(proxy && !proxyStrictSSL && { rejectUnauthorized: false }),
  };
  if (!proxy) return new Agent({ connect: trust });
  return new ProxyAgent({
    uri: proxy.href,
    token: proxyAuthorization || undefined,
    // Proxies often allow tunnels to port 443 alone, so plain requests are handed over as they are.
    proxyTunnel: false,
    proxyTls: trust,
    requestTls: trust,
  });
}

/** Chooses the route for each hop, since a download is redirected to another host. Time limits are the caller's. */
class Router extends Dispatcher {
  override dispatch(options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    return routeTo(new URL(options.origin!)).dispatch(
      { ...options, headersTimeout: 0, bodyTimeout: 0 },
      handler,
    );
  }
}

const dispatcher = new Router();

export function routedFetch(url: string | URL, init: globalThis.RequestInit): Promise<Response> {
  return fetch(url, { ...(init as RequestInit), dispatcher }) as Promise<Response>;
}
