import { z } from "zod";
import { refuseNewerVersion } from "../support/format-version";
import { readOptionalJson, type Source } from "./checkpoint/source";

/** A training bundle leaves this file in the checkpoint that it makes. */
export const TRAINING_NOTE_FILE = "misstep.json";
const VERSION = 1;

const template = z.object({
  system: z.string().optional(),
  user: z.string(),
  assistant: z.string().optional(),
});

/** How a judge was asked while it was trained. The templates are whole, so that later wording cannot change them. */
export const trainedPromptSchema = z.object({
  style: z.enum(["rubric", "distilled", "thinkprm", "critic", "tips"]),
  /** The user's rubric; empty for none. */
  rubric: z.string(),
  prompts: z.object({ explain: template, compare: template }),
});

export type TrainedPrompt = z.infer<typeof trainedPromptSchema>;

/** Undefined for a checkpoint that no bundle trained as a judge. A bundle's own manifest has the same fields. */
export async function readTrainedPrompt(
  source: Source,
  file = TRAINING_NOTE_FILE,
): Promise<TrainedPrompt | undefined> {
  const read = <T>(schema: z.ZodType<T>): Promise<T> => readOptionalJson(source, file, schema);
  const { version } = await read(z.object({ version: z.unknown().optional() }));
  refuseNewerVersion(version, VERSION, `${file} of ${source.name}`);
  return (await read(z.object({ judge_prompt: trainedPromptSchema.optional() }))).judge_prompt;
}
