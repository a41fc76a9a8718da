import { z } from "zod";
import { refuseNewerVersion } from "../support/format-version";
import { readOptionalJson, type Source } from "./checkpoint/source";

/** A training bundle leaves this file in the checkpoint that it makes. */
export const TRAINING_NOTE_FILE = "misstep.json";
const VERSION = 1;

const template = z.object({ system: z.string().optional(), user: z.string() });

/** How a judge was asked while it was trained. The templates are whole, so that later wording cannot change them. */
export const trainedPromptSchema = z.object({
  style: z.enum(["rubric", "distilled", "thinkprm", "critic"]),
  /** The user's rubric; empty for none. */
  rubric: z.string(),
  prompts: z.object({ explain: template, compare: template }),
});

export type TrainedPrompt = z.infer<typeof trainedPromptSchema>;

/** Undefined for a checkpoint that no bundle trained as a judge. */
export async function readTrainedPrompt(source: Source): Promise<TrainedPrompt | undefined> {
  const read = <T>(schema: z.ZodType<T>): Promise<T> => readOptionalJson(source, TRAINING_NOTE_FILE, schema);
  const { version } = await read(z.object({ version: z.unknown().optional() }));
  refuseNewerVersion(version, VERSION, `${TRAINING_NOTE_FILE} of ${source.name}`);
  return (await read(z.object({ judge_prompt: trainedPromptSchema.optional() }))).judge_prompt;
}
