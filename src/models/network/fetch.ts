import { createSecureContext } from "node:tls";
import type { Dispatcher, RequestInit as UndiciInit } from "undici";
import { causeOf, errorCode, InputError } from "../../support/errors";
import { certificateFiles, trustedCertificates } from "./certificates";
import { proxyFor } from "./proxy";
import { networkSettings } from "./settings";

const routes = new Map<string, Dispatcher>();

/**
 * Every request of Misstep's goes through this. Node's own `fetch` knows no proxy and no company's
 * certificates, and gives up after five minutes whatever the caller allows.
 */
export async function networkFetch(url: string | URL, init: RequestInit = {}): Promise<Response> {
  const undici = await import("undici");

  function routeTo(target: URL): Dispatcher {
    const proxy = proxyFor(target);
    const { proxyAuthorization, proxyStrictSSL = true, systemCertificates = true } = networkSettings();
    const isSecure = [target, proxy].some((end) => end?.protocol === "https:");
    const files = certificateFiles();
    const key = JSON.stringify([proxy, isSecure, files, networkSettings()]);
    if (!routes.has(key)) {
      const trust = {
        ...(isSecure && { secureContext: createSecureContext({ ca: trustedCertificates(files, systemCertificates) }) }),
        ...(proxy && !proxyStrictSSL && { rejectUnauthorized: false }),
      };
      // Proxies often allow tunnels to port 443 alone, so plain requests are handed over as they are.
      const through = { token: proxyAuthorization || undefined, proxyTunnel: false, proxyTls: trust, requestTls: trust };
      routes.set(key, proxy ? new undici.ProxyAgent({ uri: proxy.href, ...through }) : new undici.Agent({ connect: trust }));
    }
    return routes.get(key)!;
  }

  // The route is chosen for each hop, since a download is redirected to another host.
  const dispatcher = Object.assign(new undici.Dispatcher(), {
    dispatch: (options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler) =>
      routeTo(new URL(options.origin!)).dispatch({ ...options, headersTimeout: 0, bodyTimeout: 0 }, handler),
  });
  try {
    return (await undici.fetch(url, { ...(init as UndiciInit), dispatcher })) as Response;
  } catch (error) {
    throw (error as Error).cause instanceof InputError ? (error as Error).cause : error;
  }
}

const NETWORK_CAUSES: Record<string, string> = {
  ECONNREFUSED: "nothing is listening there; check that the server is running",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up; check the network",
  ECONNRESET: "the connection was lost",
  UND_ERR_SOCKET: "the connection was lost",
  UND_ERR_CONNECT_TIMEOUT: "the connection timed out",
};
const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(?:GET_ISSUER|VERIFY)/;

/** Why a request to `url` failed, which `fetch` buries under "fetch failed". */
export function networkCause(error: unknown, url: string): string {
  let cause = error;
  while ((cause as Error).cause instanceof Error) cause = (cause as Error).cause;
  const code = String(errorCode(cause));
  if (UNTRUSTED.test(code))
    return "its certificate is from an authority that is not trusted here. If that is your organisation's, name its file in NODE_EXTRA_CA_CERTS";
  const plain = NETWORK_CAUSES[code] ?? causeOf(cause);
  const proxy = proxyFor(new URL(url))?.host;
  if (!proxy) return plain;
  const status = /^Proxy .*\((\d{3})\)/.exec(plain)?.[1];
  if (status === "407")
    return `the proxy ${proxy} wants a user name and password (407). Give them as in http://user:password@${proxy}`;
  const fault = status ? `answered ${status}` : `failed: ${plain.split(";")[0]}`;
  return `the proxy ${proxy} ${fault}. If this host needs no proxy, add it to NO_PROXY`;
}
