import { readFile } from "node:fs/promises";
import type { LanguageModel } from "../models/types";
import { causeOf, InputError } from "../support/errors";
import { fingerprint } from "../support/hash";
import { COMPARE_PROMPTS, EXPLAIN_PROMPTS } from "./prompts";
import { parsePromptFile, placeholdersOf, type PromptTemplate } from "./template";
import type { JudgeOptions, JudgeStyle } from "./types";

export type Style = Exclude<JudgeStyle, "auto">;

/** A model with all that decides how it is asked. */
export interface Judge {
  model: LanguageModel;
  style: Style;
  prompts: Record<"explain" | "compare", PromptTemplate>;
  /** The user's rubric; empty for none. */
  rubric: string;
  maxTokens: number;
  thinkingBudget: number;
  votes: number;
  seed: number;
  steer: boolean;
  fresh: boolean;
}

export async function prepareJudge(model: LanguageModel, options: JudgeOptions = {}): Promise<Judge> {
  const style = !options.style || options.style === "auto" ? styleByName(model.info.name) : options.style;
  const rubric = options.rubricFile ? await readText(options.rubricFile, "rubric") : "";
  const prompts: Judge["prompts"] = {
    explain: EXPLAIN_PROMPTS[style],
    compare: COMPARE_PROMPTS[style === "rubric" ? "rubric" : "distilled"],
  };
  for (const path of options.promptFiles ?? []) {
    const { job, template } = parsePromptFile(await readText(path, "prompt"), path);
    if (rubric && !placeholdersOf(template).has("rubric")) {
      throw new InputError(
        `The prompt in ${path} has no {{rubric}}, so the judge would not see your rubric.`,
      );
    }
    prompts[job] = template;
  }
  // Models that think first need the room; on this machine a token costs more time.
  const maxTokens = options.maxTokens ?? (style === "rubric" && model.info.device !== "server" ? 2048 : 4096);
  const { thinkingBudget = Math.floor(maxTokens * (style === "thinkprm" ? 0.95 : 0.6)) } = options;
  const { votes = 1, seed = 0, steer = true, fresh = false } = options;
  return { model, style, prompts, rubric, maxTokens, thinkingBudget, votes, seed, steer, fresh };
}

/** Changes whenever the judge's answers could. */
export function judgeRevision({ model, fresh: _fresh, ...settings }: Judge): string {
  return fingerprint(model.info.revision, JSON.stringify(settings));
}

/** How many rows are worth having under way at once. */
export function concurrencyOf(model: LanguageModel): number {
  return model.info.device === "server" ? 4 : 1;
}

/** These families' templates open `<think>` for them, so an unfinished reply without tags is thinking. */
export function thinksFirst(style: Style): boolean {
  return style === "distilled" || style === "thinkprm";
}

function styleByName(name: string): Style {
  if (/thinkprm/i.test(name)) return "thinkprm";
  return /r1.*distill|deepseek-r1|qwq/i.test(name) ? "distilled" : "rubric";
}

async function readText(path: string, what: string): Promise<string> {
  const text = await readFile(path, "utf8").catch((error: unknown) => {
    throw new InputError(`Cannot read the ${what} ${path}: ${causeOf(error)}`);
  });
  if (!text.trim()) throw new InputError(`The ${what} file ${path} is empty.`);
  return text.trim();
}
