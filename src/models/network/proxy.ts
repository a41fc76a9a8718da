import { BlockList, isIP } from "node:net";
import { InputError } from "../../support/errors";
import { networkSettings } from "./settings";

/** As in VS Code, and 0.0.0.0 too, which servers print as their address. */
const THIS_MACHINE = ["localhost", "127.0.0.1", "[::1]", "0.0.0.0", "[::]"];

const isThisMachine = ({ hostname }: URL): boolean => THIS_MACHINE.includes(hostname);

/** The lower-case name wins, as it does for curl and Python. */
const variable = (name: string): string | undefined =>
  (process.env[name] || process.env[name.toUpperCase()])?.trim() || undefined;

/** The proxy that requests to `target` go through, if any. Text for this machine never leaves it. */
export function proxyFor(target: URL): URL | undefined {
  const { proxy, noProxy = [] } = networkSettings();
  const named =
    proxy?.trim() ||
    (target.protocol === "https:" && variable("https_proxy")) ||
    (target.protocol === "http:" && variable("http_proxy")) ||
    variable("all_proxy") ||
    variable("http_proxy");
  const exceptions = [...noProxy, ...(variable("no_proxy") ?? "").split(/[,;\s]+/)].filter(Boolean);
  if (!named || isThisMachine(target) || exceptions.some((entry) => covers(entry, target))) return undefined;
  // Names are always looked up at a SOCKS proxy, so socks5h is the same as socks5.
  const address = (named.includes("://") ? named : `http://${named}`).replace(/^socks5h:/i, "socks5:");
  if (URL.canParse(address) && /^(?:https?|socks5?):/i.test(address)) return new URL(address);
  // The address may hold a password, so it is not repeated.
  throw new InputError(
    `The proxy in ${proxy?.trim() ? "http.proxy" : "HTTPS_PROXY, HTTP_PROXY or ALL_PROXY"} is not an http, https or socks5 address such as http://proxy:3128.`,
  );
}

/** An entry is `*`, a domain with its subdomains, an address or a range such as 10.0.0.0/8, and may name a port. */
function covers(entry: string, target: URL): boolean {
  const rule = entry
    .trim()
    .toLowerCase()
    .replace(/^https?:\/\//, "");
  const [, name, port] = isIP(rule) ? [rule, rule] : /^(.*?)(?::(\d+))?\/?$/.exec(rule)!;
  if (port && port !== (target.port || (target.protocol === "https:" ? "443" : "80"))) return false;
  const [host, pattern] = [target.hostname, name].map((text) => text.replace(/[[\]]|\.$/g, ""));
  if (pattern.includes("/")) return isInRange(host, pattern);
  if (pattern.endsWith("*")) return host.startsWith(pattern.slice(0, -1));
  const domain = pattern.replace(/^\*?\.?/, "");
  return host === domain || (!isIP(host) && host.endsWith(`.${domain}`));
}

function isInRange(host: string, range: string): boolean {
  const [network, bits] = range.split("/");
  const version = isIP(host);
  if (!version || isIP(network) !== version || !/^\d+$/.test(bits) || +bits > (version === 4 ? 32 : 128))
    return false;
  const [list, family] = [new BlockList(), version === 4 ? "ipv4" : "ipv6"] as const;
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}
