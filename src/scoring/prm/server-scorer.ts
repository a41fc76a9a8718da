import { FAMILIES } from "../../models/families";
import { usualSeparator } from "../../models/families/trl";
import { parseServer } from "../../models/server";
import { type ModelRequest, PRM_FAMILIES, type PrmFamily } from "../../models/types";
import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import { sigmoid } from "../../support/numbers";
import type { Scorer } from "../types";
import { beyondContext, passesFor, scoresFor } from "./passes";
import { outcomeLogit, scoreOnServer } from "./pooling";
import { servedFamily } from "./server-family";
import { ServerPool } from "./server-pool";
import { ServerTokenizer } from "./server-tokenizer";

const QUERY = /\?([^#]*)/;

/** A PRM on vLLM: `URL`, or several separated by commas, with an optional `?family=F&separator=S&pad=ID` and `#model-name`. */
export async function openServerScorer(request: ModelRequest, job: Job): Promise<Scorer> {
  const addresses = request.model.trim().split(/[\s,]+(?=https?:\/\/)/i);
  const options = readOptions(addresses);
  const servers = addresses.map((address) => parseServer(address.replace(QUERY, ""), request.apiKey));
  const model = servers.find((server) => server.model)?.model;
  const pool = await ServerPool.open(
    servers.map((server) => ({ ...server, model: server.model ?? model })),
    job,
  );
  const tokenizer = await ServerTokenizer.open(pool, job);

  const { id: name, root = "", max_model_len: longest } = pool.model;
  const names = `${name} ${root}`;
  const family = options.family ?? (await servedFamily(pool, tokenizer.for(job), job));
  const separator = options.separator ?? usualSeparator(names);
  const contextLength = typeof longest === "number" ? longest : Infinity;
  // Servers often call their model by its path, such as /model, so a name alone tells nothing.
  const places = servers.map(({ url }) => url).sort();
  const { pad_token } = options;
  const pad = pad_token === undefined ? [] : [String(pad_token)];
  const revision = fingerprint(...places, names, family, separator, String(contextLength), ...pad);

  return {
    info: {
      name,
      revision,
      device: "server",
      kind: "prm",
      rule: "first-below",
      threshold: 0.5,
      ...(family === "outcome" && { isOutcome: true }),
    },
    concurrency: pool.concurrency,
    async score(solution, job) {
      const format = {
        layout: FAMILIES[family],
        tokenizer: tokenizer.for(job),
        separator,
        pad_token,
        contextLength,
      };
      const probabilities: number[] = [];
      for await (const pass of passesFor(solution, format, job)) {
        const found =
          family === "outcome"
            ? [sigmoid(await outcomeLogit(pool, pass.ids, job))]
            : await scoreOnServer(pool, pass, family, job);
        if (found.length === 0) return scoresFor(solution, probabilities, "the server returned no score");
        probabilities.push(...found);
      }
      return scoresFor(solution, probabilities, beyondContext(contextLength));
    },
    dispose: async () => undefined,
  };
}

function readOptions(addresses: string[]): { family?: PrmFamily; separator?: string; pad_token?: number } {
  const query = new URLSearchParams(addresses.map((address) => QUERY.exec(address)?.[1] ?? "").join("&"));
  const { family: named, separator, pad, ...others } = Object.fromEntries(query);
  const [unknown] = Object.keys(others);
  if (unknown)
    throw new InputError(`A PRM server's URL takes "family", "separator" and "pad", not "${unknown}".`);
  const family = PRM_FAMILIES.find((one) => one === named);
  if (named !== undefined && !family)
    throw new InputError(`There is no PRM family "${named}". Choose from ${PRM_FAMILIES.join(", ")}.`);
  if (pad !== undefined && !/^\d+$/.test(pad))
    throw new InputError(`"pad" is the pad_token_id of the model's config.json, a number, not "${pad}".`);
  return {
    family,
    separator: separator || undefined,
    pad_token: pad === undefined ? undefined : Number(pad),
  };
}
