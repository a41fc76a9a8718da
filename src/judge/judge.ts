import type { LanguageModel } from "../models/types";
import { InputError } from "../support/errors";
import { fingerprint } from "../support/hash";
import { Throttle } from "../support/throttle";
import { readPromptText } from "./prompt-text";
import { COMPARE_PROMPTS, EXPLAIN_PROMPTS } from "./prompts";
import { parsePromptFile, placeholdersOf, type PromptTemplate } from "./template";
import type { JudgeOptions, JudgeStyle } from "./types";

export type Style = Exclude<JudgeStyle, "auto">;

/** What a judge is shown. */
export interface JudgePrompts {
  style: Style;
  prompts: Record<"explain" | "compare", PromptTemplate>;
  /** The user's rubric; empty for none. */
  rubric: string;
}

/** A model with all that decides how it is asked. */
export interface Judge extends JudgePrompts {
  model: LanguageModel;
  maxTokens: number;
  /** More, for a model whose thinking cannot be cut short. None where the user has set the limit. */
  spareTokens: number;
  thinkingBudget: number;
  votes: number;
  seed: number;
  steer: boolean;
  fresh: boolean;
}

const ROOM_FOR_LONG_THINKING = 16_384;

/** A judge that was trained in a bundle is asked as it was then, unless another style is chosen. */
export async function askingFor(
  modelName: string,
  options: Pick<JudgeOptions, "style" | "rubricFile" | "promptFiles">,
  trained?: JudgePrompts,
): Promise<JudgePrompts> {
  const style =
    !options.style || options.style === "auto" ? (trained?.style ?? styleByName(modelName)) : options.style;
  const known = trained?.style === style ? trained : undefined;
  const rubric = options.rubricFile
    ? await readPromptText(options.rubricFile, "rubric")
    : (known?.rubric ?? "");
  const prompts: JudgePrompts["prompts"] = {
    explain: EXPLAIN_PROMPTS[style],
    compare: COMPARE_PROMPTS[style === "rubric" ? "rubric" : "distilled"],
    ...known?.prompts,
  };
  for (const path of options.promptFiles ?? []) {
    const { job, template } = parsePromptFile(await readPromptText(path, "prompt"), path);
    if (options.rubricFile && !placeholdersOf(template).has("rubric")) {
      throw new InputError(
        `The prompt in ${path} has no {{rubric}}, so the judge would not see your rubric.`,
      );
    }
    prompts[job] = template;
  }
  return { style, prompts, rubric };
}

export async function prepareJudge(model: LanguageModel, options: JudgeOptions = {}): Promise<Judge> {
  const { name, device, contextTokens = Infinity, trainedPrompt } = model.info;
  const asking = await askingFor(name, options, trainedPrompt);
  // A server refuses a request whose prompt and longest reply do not fit together.
  const most = device === "server" ? Math.floor(contextTokens / 2) : Infinity;
  const maxTokens = options.maxTokens ?? Math.min(usualTokens(asking.style, model), most);
  const spareTokens = options.maxTokens ? 0 : Math.max(0, Math.min(ROOM_FOR_LONG_THINKING, most) - maxTokens);
  const thinkingShare = asking.style === "thinkprm" || asking.style === "tips" ? 0.95 : 0.6;
  const { thinkingBudget = Math.floor(maxTokens * thinkingShare) } = options;
  const { votes = 1, seed = 0, steer = true, fresh = false } = options;
  return { model, ...asking, maxTokens, spareTokens, thinkingBudget, votes, seed, steer, fresh };
}

/** Models that think first need the room; on this machine a token costs more time. */
function usualTokens(style: Style, { info }: LanguageModel): number {
  if (style === "tips") return /thinking/i.test(info.name) ? 32_768 : 16_384;
  return style === "rubric" && info.device !== "server" ? 2048 : 4096;
}

/** Changes whenever the judge's answers could. */
export function judgeRevision({ model, fresh: _fresh, spareTokens: _spare, ...settings }: Judge): string {
  return fingerprint(model.info.revision, JSON.stringify(settings));
}

/** How many rows are worth having under way at once. */
export function concurrencyOf(model: LanguageModel): number {
  return model.info.device === "server" ? 4 : 1;
}

/** The model for a run over a dataset, with the throttle that its requests wait for. A local one takes one at a time. */
export function throttled(model: LanguageModel, concurrency?: number): [LanguageModel, Throttle] {
  if (model.info.device !== "server") return [model, new Throttle(1)];
  const throttle = new Throttle(concurrency);
  const waiting: LanguageModel = {
    info: model.info,
    continues: model.continues?.bind(model),
    generate: (request, job) => throttle.inTurn(() => model.generate(request, job)),
    choose: (prompt, options, job) => throttle.inTurn(() => model.choose(prompt, options, job)),
    dispose: () => model.dispose(),
  };
  return [waiting, throttle];
}

/** These families' templates open `<think>` for them, so an unfinished reply without tags is thinking. */
export function thinksFirst(style: Style): boolean {
  return style === "distilled" || style === "thinkprm";
}

function styleByName(name: string): Style {
  if (/(?<![a-z])tips[-_]qwen/i.test(name)) return "tips";
  if (/thinkprm/i.test(name)) return "thinkprm";
  return /r1.*distill|deepseek-r1|qwq/i.test(name) ? "distilled" : "rubric";
}
