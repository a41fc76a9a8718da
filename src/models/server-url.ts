import { InputError } from "../support/errors";
import { hostedService } from "./hosted";
import type { Server } from "./http";

const WHOLE_ROUTE = /\/(?:chat\/completions|responses)$/;
const OTHER_ROUTE = /(?<=\/v\d\w*(?:\/openai)?)\/(?:completions|models|messages)$|\/pooling$/;
const VERSIONED = /\/v\d\w*(?:\/|$)/;
const DEPLOYMENT = /\/openai\/deployments\/([^/]+)$/;
const SECRET = /key|token|secret|password|^sig|^code$/i;

export function isServerUrl(model: string): boolean {
  return /^\s*https?:\/\//i.test(model);
}

/**
 * Reads `URL`, `URL#model-name` or `URL#model-name?parameter=value`. The URL may end in its base path or in a
 * whole route, as servers print it, and keeps its query.
 */
export function parseServer(text: string, apiKey?: string): Server {
  const [, address, name, parameters] = /^([^#]*)(?:#([^?]*)(?:\?([^]*))?)?$/.exec(text.trim())!;
  if (!isServerUrl(address) || !URL.canParse(address)) {
    throw new InputError(`"${address.split("?")[0]}" is not a server URL. Write it like http://localhost:8000.`);
  }
  const url = new URL(address);
  // The URL is kept in settings, and shown.
  if (url.username || url.password || [...url.searchParams.keys()].some((key) => SECRET.test(key))) {
    throw new InputError(
      `The URL of ${url.host} holds a password or a key. Give the plain URL, and set the API key apart.`,
    );
  }
  const service = hostedService(address);
  const given = url.pathname.replace(/\/+$/, "");
  let path = given.replace(WHOLE_ROUTE, "").replace(OTHER_ROUTE, "");
  // Azure's older routes have the model in their path.
  if (name && url.searchParams.has("api-version") && /^(?:\/openai)?$/.test(path))
    path = `/openai/deployments/${encodeURIComponent(name)}`;
  else if (service && new URL(service.url).pathname.startsWith(path)) path = new URL(service.url).pathname;
  const deployment = DEPLOYMENT.exec(path)?.[1];
  const isBase = !path.endsWith("/v1") && (WHOLE_ROUTE.test(given) || VERSIONED.test(path) || deployment);
  return {
    url: url.origin + path.replace(/\/v1$/, ""),
    base: isBase ? "" : undefined,
    query: url.search || undefined,
    model: name || deployment,
    parameters: parameters ? readParameters(parameters) : undefined,
    apiKey: apiKey?.trim() || (service && process.env[service.keyVariable]?.trim()) || undefined,
  };
}

/** One of OpenAI's routes, such as "/models", under the server's base path. */
export const apiPath = ({ base = "/v1" }: Server, route: string): string => base + route;

/** A value is JSON if it reads as such, and a name with dots goes inside objects: `thinking.budget_tokens=2000`. */
function readParameters(text: string): Record<string, unknown> {
  const parameters: Record<string, unknown> = {};
  for (const [name, value] of new URLSearchParams(text)) {
    if (!/^[a-z]\w*(?:\.[a-z]\w*)*$/i.test(name) || value === "" || /^(?:model|messages)\b/.test(name)) {
      throw new InputError(`"${name}" cannot be sent as a parameter. Write them like #model?reasoning_effort=high.`);
    }
    const keys = name.split(".");
    let holder = parameters;
    for (const key of keys.slice(0, -1)) holder = holder[key] = { ...(holder[key] as object) };
    holder[keys.at(-1)!] = jsonOrText(value);
  }
  return parameters;
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
