import { causeOf, errorCode, InputError } from "../../support/errors";
import { proxyFor } from "./proxy";

/**
 * Every request of Misstep's goes through this. Node's own `fetch` knows no proxy and no company's
 * certificates, and gives up after five minutes whatever the caller allows.
 */
export async function networkFetch(url: string | URL, init: RequestInit = {}): Promise<Response> {
  // Loaded on demand: most commands never make a request.
  const { routedFetch } = await import("./routes");
  try {
    return await routedFetch(url, init);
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
