import type { Family, KnownModel } from "./types";

/** Where we could not confirm a model's own licence. */
const basedOn = (licence: string): string => `see its card (its base is ${licence})`;

const UNSETTLED = "Its F1 may have been measured with another step separator than its card names";

const OWN_PROMPT =
  "Its F1 was measured with its authors' prompt, and Misstep sends its own unless you give theirs with --prompt";

const WHOLE = "One score for a whole response, and none for its steps";
const GENERAL = "A general model that sees images and reads long input";

/** A checkpoint is published at two bytes a parameter and runs at one, plus its cache and the runtime. */
function checkpoint(
  id: string,
  family: Family,
  billions: number,
  licence: string,
  f1: number | null,
  description: string,
): KnownModel {
  const role = family === "language" ? "language" : "prm";
  const sizes = { downloadBytes: billions * 2e9, memoryBytes: billions * 1.1e9 + 0.7e9 };
  return { id, role, family, description, ...sizes, licence, f1 };
}

function readyExport(id: string, gigabytes: number, description: string): KnownModel {
  const sizes = { downloadBytes: gigabytes * 1e9, memoryBytes: gigabytes * 1.2e9 + 1e9 };
  return { id, role: "language", family: "language", description, ...sizes, licence: "Apache-2.0", f1: null };
}

/** PRMs by published F1, outcome reward models, and then language models for the judge. */
// prettier-ignore
export const KNOWN_MODELS: KnownModel[] = [
  checkpoint("Qwen/Qwen2.5-Math-PRM-7B", "qwen", 7.6, "Qwen licence", 73.5, "The strongest open PRM of its size"),
  checkpoint("HuggingFaceH4/Qwen2.5-Math-7B-Instruct-PRM-0.2", "trl", 7.1, basedOn("Apache-2.0"), 57.1, `Trained on PRM800K. ${UNSETTLED}`),
  checkpoint("Skywork/Skywork-o1-Open-PRM-Qwen-2.5-7B", "skywork", 7.6, "Skywork Community License", 42.1, "For mathematics and code"),
  checkpoint("HuggingFaceH4/Qwen2.5-Math-1.5B-Instruct-PRM-0.2", "trl", 1.5, basedOn("Apache-2.0"), 39.8, `Trained on PRM800K; fits a laptop. ${UNSETTLED}`),
  checkpoint("Skywork/Skywork-o1-Open-PRM-Qwen-2.5-1.5B", "skywork", 1.5, "Skywork Community License", 36.4, "For mathematics and code; fits a laptop"),
  checkpoint("peiyi9979/math-shepherd-mistral-7b-prm", "math-shepherd", 7.2, basedOn("Apache-2.0"), 31.5, "Trained on Monte Carlo labels"),
  checkpoint("RLHFlow/Llama3.1-8B-PRM-Mistral-Data", "rlhflow", 8, basedOn("Llama 3.1"), 28.4, "Trained on solutions by Mistral"),
  checkpoint("RLHFlow/Llama3.1-8B-PRM-Deepseek-Data", "rlhflow", 8, basedOn("Llama 3.1"), 26.6, "Trained on solutions by DeepSeek"),
  checkpoint("Gen-Verse/ReasonFlux-PRM-7B", "reasonflux", 7.6, basedOn("under the Qwen licence"), null, "Tuned on long thinking traces"),
  checkpoint("ob11/Qwen-VL-PRM-7B", "qwen-vl", 8.3, basedOn("Apache-2.0"), null, "Rates steps against the problem's image"),
  checkpoint("ob11/Qwen-VL-PRM-3B", "qwen-vl", 3.8, basedOn("under the Qwen research licence"), null, "Rates steps against the problem's image"),
  checkpoint("trl-lib/Qwen2-0.5B-Reward-Math-Sheperd", "trl", 0.5, basedOn("Apache-2.0"), null, "The smallest; TRL's own example"),
  checkpoint("devangb4/prm-qwen3-8b-bf16-full", "lora-head", 8.2, basedOn("Apache-2.0"), null, "A LoRA adapter on Qwen3-8B; one pass per step"),
  checkpoint("Skywork/Skywork-Reward-V2-Qwen3-8B", "outcome", 7.6, "Apache-2.0", null, WHOLE),
  checkpoint("Skywork/Skywork-Reward-V2-Qwen3-1.7B", "outcome", 1.7, "Apache-2.0", null, WHOLE),
  checkpoint("Skywork/Skywork-Reward-V2-Qwen3-0.6B", "outcome", 0.6, "Apache-2.0", null, WHOLE),
  checkpoint("XingYing-stack/TIPS-Qwen3-4B-Thinking-2507-Math", "language", 4, basedOn("Apache-2.0"), 85.2, `Thinks at length, then gives every step a verdict; slow. ${OWN_PROMPT}`),
  checkpoint("XingYing-stack/TIPS-Qwen3-4B-Instruct-2507-Math", "language", 4, basedOn("Apache-2.0"), 77.7, `Reasons, then gives every step a verdict. ${OWN_PROMPT}`),
  checkpoint("XingYing-stack/TIPS-Qwen3-4B-Instruct-2507-Agent", "language", 4, basedOn("Apache-2.0"), null, "Gives each of an agent's steps a verdict"),
  checkpoint("Qwen/Qwen3.5-4B", "language", 4.7, "Apache-2.0", null, GENERAL),
  checkpoint("Qwen/Qwen3.5-2B", "language", 2.3, "Apache-2.0", null, GENERAL),
  checkpoint("gaotang/RM-R1-Qwen2.5-Instruct-7B", "language", 7.6, "MIT", null, "Compares two responses against a rubric"),
  checkpoint("gaotang/RM-R1-DeepSeek-Distilled-Qwen-7B", "language", 7.6, "MIT", null, "Thinks, then compares two responses"),
  checkpoint("launch/ThinkPRM-7B", "language", 7.6, basedOn("MIT"), null, "Verifies a solution step by step"),
  checkpoint("launch/ThinkPRM-1.5B", "language", 1.8, basedOn("MIT"), null, "Verifies a solution step by step; fits a laptop"),
  checkpoint("Qwen/Qwen3-1.7B", "language", 2, "Apache-2.0", null, "A general thinking model"),
  readyExport("onnx-community/Qwen3-0.6B-ONNX", 0.92, "The quickest to try; a weak judge"),
];
