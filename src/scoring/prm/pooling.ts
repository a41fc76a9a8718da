import { z } from "zod";
import { HttpError } from "../../models/http";
import type { PrmFamily } from "../../models/types";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { sigmoid } from "../../support/numbers";
import { count } from "../../support/words";
import type { Pass } from "./passes";
import type { ServerPool } from "./server-pool";

const HOW_TO_SERVE = "Serve a PRM with `vllm serve MODEL --runner pooling`.";

const replySchema = z.object({
  data: z.array(z.object({ data: z.union([z.array(z.array(z.number().nullable())), z.array(z.number())]) })),
});

type Pooled = z.infer<typeof replySchema>["data"][number]["data"];

async function pooled(pool: ServerPool, request: object, job: Job): Promise<Pooled> {
  const body = { ...request, add_special_tokens: false };
  const json = await pool.request("/pooling", body, job).catch((error: unknown) => {
    if (!(error instanceof HttpError) || error.status !== 404) throw error;
    throw new RunError(`${pool.url} has no /pooling route, so it cannot score steps. ${HOW_TO_SERVE}`, {
      cause: error,
    });
  });
  const reply = replySchema.safeParse(json);
  if (!reply.success)
    throw new RunError(`${pool.url}/pooling gave a reply that holds no scores. ${HOW_TO_SERVE}`);
  return reply.data.data[0]?.data ?? [];
}

/** What a sequence classifier gives for the whole input. It is asked for raw, since float32 probabilities soon reach 1. */
export async function outcomeLogit(pool: ServerPool, ids: number[], job: Job): Promise<number> {
  const values = await pooled(pool, { input: ids, task: "classify", use_activation: false }, job);
  if (values.length === 1 && typeof values[0] === "number") return values[0];
  throw new RunError(
    `${pool.url} gave ${count(values.length, "value")} for a response, and an outcome reward model gives one number.`,
  );
}

/** The server's outputs for one input: a row for every token, or for every step tag. */
export async function poolingRows(
  pool: ServerPool,
  ids: number[],
  activate: boolean,
  job: Job,
): Promise<number[][]> {
  const rows = await pooled(pool, { input: ids, task: "token_classify", use_activation: activate }, job);
  return rows.map((row) => {
    if (!Array.isArray(row) || row.length === 0 || row.length > 2) {
      const width = Array.isArray(row) ? row.length : rows.length;
      throw new RunError(
        `${pool.url} gave a vector of ${count(width, "number")}, not a step's score: it pools embeddings. ${HOW_TO_SERVE}`,
      );
    }
    if (row.every((value) => value !== null)) return row;
    throw new RunError(`${pool.url} gave a score that is not a number (NaN).`);
  });
}

/** One probability for each of the pass's steps, or none if the server had nothing to say. */
export async function scoreOnServer(
  pool: ServerPool,
  { ids, reads }: Pass,
  family: PrmFamily,
  job: Job,
): Promise<number[]> {
  // Skywork's plugin gives raw values whatever is asked, so raw values are what we ask for.
  const isRaw = family === "skywork";
  const rows = await poolingRows(pool, ids, !isRaw, job);
  if (rows.length === 0) return [];
  const tags = [...ids.keys()].filter((position) => ids[position] === ids[reads[0]]);
  const rowAt = rows.length === ids.length ? reads : reads.map((position) => tags.indexOf(position));
  if (rows.length !== ids.length && (rows.length !== tags.length || rowAt.includes(-1))) {
    throw new RunError(
      `${pool.url} gave ${count(rows.length, "score")} for ${count(reads.length, "step")} in ${count(ids.length, "token")}, ` +
        `so its model is not of the family ${family}. Name the family, as in URL?family=trl.`,
    );
  }
  return rowAt.map((at) => {
    const row = isRaw ? rows[at].map(sigmoid) : rows[at];
    const isProbability =
      row.every((value) => value >= 0 && value <= 1) &&
      (row.length === 1 || Math.abs(row[0] + row[1] - 1) < 0.02);
    if (!isProbability)
      throw new RunError(`${pool.url} gave [${row.join(", ")}] for a step, which is no probability.`);
    // vLLM's recipe for Math-Shepherd lists "+" first; every other head has the right class last.
    return family === "math-shepherd" ? row[0] : row.at(-1)!;
  });
}
