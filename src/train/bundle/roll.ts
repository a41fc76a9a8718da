import { readFile } from "node:fs/promises";
import { writeFile } from "../../support/disk";
import { type Job, pacer } from "../../support/job";
import { mediaPath } from "../../support/paths";
import { count } from "../../support/words";
import { within, type WritablePath } from "../../support/writable-path";
import { type Listed, listed, mapped, picked } from "../listed";
import { batchSizeFor, GPU_COUNTS, rollConfig, type RollPlan, stepsOf } from "./roll-config";
import type { Split } from "./row-set";
import type { SftRow } from "./rows";
import { writeRows } from "./write-rows";

/** The context of Qwen2.5 and most of its peers. */
const LONGEST_SEQUENCE = 32_768;
/** Tokens for what a chat template adds, such as a system prompt of its own. */
const TEMPLATE_TOKENS = 256;

interface RollRow {
  /** ROLL takes an empty one as none. */
  system: string;
  instruction: string;
  output: string;
}

/** Writes the rows that ROLL can take, with its configs and a README. */
export async function writeRoll(
  folder: WritablePath,
  split: Split<SftRow>,
  facts: Pick<RollPlan, "base" | "isBaseFolder" | "seed">,
  job: Job,
): Promise<void> {
  const lost = { turns: 0, length: 0 };
  const pace = pacer(job);
  let [longest, withSystem] = [0, false];

  async function usable(rows: Listed<SftRow>): Promise<Listed<object>> {
    const places: number[] = [];
    for (let at = 0; at < rows.length; at++) {
      await pace();
      const row = rows.at(at)!;
      const flat = flatten(row);
      const tokens = mostTokensIn(flat);
      if (row.prompt.some(({ role }) => role === "assistant")) lost.turns++;
      else if (tokens > LONGEST_SEQUENCE) lost.length++;
      else {
        places.push(at);
        longest = Math.max(longest, tokens);
        withSystem ||= flat.system !== "";
      }
    }
    return mapped(picked(rows, places), (row) => ({
      ...flatten(row),
      ...(!withSystem && { system: undefined }),
    }));
  }
  const [train, validation] = [await usable(split.train), await usable(split.validation)];
  if (lost.turns > 0)
    job.onNotice?.(
      `ROLL reads single turns only, so its copy of the data lacks ${count(lost.turns, "row")}.`,
    );
  if (lost.length > 0)
    job.onNotice?.(
      `ROLL's copy of the data lacks ${count(lost.length, "row")} of over 32 kB, which might not fit.`,
    );
  if (train.length === 0)
    return job.onNotice?.("No training row suits ROLL, so the bundle has no roll folder.");

  // ROLL drops a last batch that is not full, and the same one in every epoch. So the first rows fill it up.
  const batchSize = batchSizeFor(train.length);
  const rows = Math.ceil(train.length / batchSize) * batchSize;
  const filled = listed(rows, (at) => train.at(at % train.length)!);
  await writeRows(within(folder, "train.jsonl"), filled, job);
  await writeRows(within(folder, "validation.jsonl"), validation, job);

  const sequenceLength = Math.ceil(longest / 1024) * 1024;
  const plan = {
    ...facts,
    rows,
    batchSize,
    sequenceLength,
    withSystem,
    validates: validation.length >= batchSize,
  };
  for (const gpus of GPU_COUNTS)
    await writeFile(
      within(folder, `sft_config${gpus > 1 ? `_${gpus}gpus` : ""}.yaml`),
      rollConfig(plan, gpus),
    );
  const readme = await readFile(mediaPath("bundles", "roll.md"), "utf8");
  await writeFile(
    within(folder, "README.md"),
    readme
      .replace("{{base}} ", facts.isBaseFolder ? "BASE_MODEL=/path/to/the/base " : "")
      .replaceAll("{{last}}", String(stepsOf(plan) - 1)),
  );
}

function flatten({ prompt, completion }: SftRow): RollRow {
  const hasSystem = prompt[0].role === "system";
  return {
    system: hasSystem ? prompt[0].content : "",
    instruction: prompt
      .slice(hasSystem ? 1 : 0)
      .map(({ content }) => content)
      .join("\n\n"),
    output: completion[0].content,
  };
}

/** One row over `sequence_length` crashes ROLL. The tokenizer is not at hand, but no token is under a byte. */
function mostTokensIn({ system, instruction, output }: RollRow): number {
  const text = system + instruction + output;
  return Math.max(Buffer.byteLength(text), Buffer.byteLength(text.normalize())) + TEMPLATE_TOKENS;
}
