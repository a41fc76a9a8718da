import { KNOWN_MODELS } from "../../models/catalogue";
import { FAMILIES } from "../../models/families";
import { QWEN_STEP_TAG } from "../../models/families/qwen";
import { HttpError } from "../../models/http";
import type { PromptTokenizer } from "../../models/text/prompt-tokenizer";
import { PRM_FAMILIES, type PrmFamily } from "../../models/types";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { outcomeLogit, poolingRows } from "./pooling";
import type { ServerPool } from "./server-pool";

/**
 * The family of a served PRM. Models are named after their training data as often as after their family, so
 * the shape of the answer to a short input comes first, and a name only decides what that leaves open.
 */
export async function servedFamily(
  pool: ServerPool,
  tokenizer: PromptTokenizer,
  job: Job,
): Promise<PrmFamily> {
  const { id, root } = pool.model;
  const names = [id, String(root ?? "")].map((name) => name.replace(/\/$/, "").toLowerCase());
  const known = KNOWN_MODELS.find((model) => names.includes(model.id.toLowerCase()))?.family;
  if (known && known !== "language") return known;

  const ids = await tokenizer.encode(`1 + 1 = 2${QWEN_STEP_TAG}`);
  let rows: number[][];
  try {
    rows = await poolingRows(pool, ids, true, job);
  } catch (error) {
    // A server has one task, and refuses any other.
    const isRefused = error instanceof HttpError && !error.transient;
    if (isRefused && (await outcomeLogit(pool, ids, job).catch(() => null)) !== null) return "outcome";
    throw error;
  }
  const isNamed = (family: PrmFamily): boolean =>
    names.some((name) => FAMILIES[family].namePattern?.test(name));
  if (rows.length === 1 && (await tokenizer.encode(QWEN_STEP_TAG)).length === 1)
    return isNamed("reasonflux") ? "reasonflux" : "qwen";
  const width = rows.length === ids.length ? rows[0].length : 0;
  const named = PRM_FAMILIES.filter((family) => family !== "reasonflux" && isNamed(family));
  // vLLM's recipe for Math-Shepherd answers only at that model's own tag, which this input lacks.
  const fitsName = named.length === 1 && (width === 1 || (rows.length === 0 && named[0] === "math-shepherd"));
  if (width === 2 || fitsName) {
    const [family, sign] =
      width === 2 ? ["trl" as const, "classifies every token"] : [named[0], "is named like it"];
    job.onNotice?.(
      `${id} is taken for the family ${family}, since it ${sign}. Add ?family=F to the URL if it is not.`,
    );
    return family;
  }
  throw new InputError(
    `The family of ${id} on ${pool.url} cannot be told from its name or its answers. ` +
      `Add ?family=F to the URL, where F is one of ${PRM_FAMILIES.join(", ")}. For a model that scores whole responses it is outcome.`,
  );
}
