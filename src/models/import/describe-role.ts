import { z } from "zod";
import { InputError } from "../../support/errors";
import type { Checkpoint } from "../checkpoint/checkpoint";
import { readEndTokens } from "../checkpoint/end-tokens";
import { readOptionalJson, type Source } from "../checkpoint/source";
import { usualSeparator } from "../families/trl";
import type { ModelDescription } from "../manifest";
import type { Tokenizer } from "../text/tokenizer";
import { readTrainedPrompt, TRAINING_NOTE_FILE } from "../trained-prompt";
import type { Family, ImportRequest } from "../types";

type Part<Kind> = Omit<Extract<ModelDescription, { kind: Kind }>, "name" | "revision" | "decoder">;

export type RolePlan = Pick<ImportRequest, "separator" | "system"> & { family: Family };

/** The families that read a chat, and so have a place for a system text. */
const CHATS: Family[] = ["qwen", "reasonflux", "rlhflow", "qwen-vl", "dreamprm", "outcome"];

/** What a manifest says of how the model is used. */
export async function describeRole(
  { source, base, architecture }: Checkpoint,
  { family, separator, system }: RolePlan,
  tokenizer: Tokenizer,
): Promise<Part<"language"> | Part<"prm">> {
  if (system !== undefined && (!CHATS.includes(family) || !system.trim()))
    throw new InputError(
      `A system text applies only to the families ${CHATS.join(", ")}, and cannot be empty.`,
    );
  if (family === "language") {
    return {
      kind: "language",
      end_tokens: await readEndTokens(base, tokenizer),
      judge_prompt: await readTrainedPrompt(source),
    };
  }
  return {
    kind: "prm",
    family,
    separator: family === "trl" ? (separator ?? (await readSeparator(source))) : undefined,
    system,
    pad_token: family === "outcome" ? architecture.padToken : undefined,
    threshold: 0.5,
    rule: "first-below",
  };
}

async function readSeparator(source: Source): Promise<string> {
  const schema = z.object({ step_separator: z.string().min(1).optional() });
  for (const file of [TRAINING_NOTE_FILE, "config.json"]) {
    const { step_separator } = await readOptionalJson(source, file, schema);
    if (step_separator) return step_separator;
  }
  return usualSeparator(source.name);
}
