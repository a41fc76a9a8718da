import { KNOWN_MODELS } from "./catalogue";
import { type MachineMemory, placeFor } from "./fit";
import type { KnownModel, ModelRole } from "./types";

export interface Recommendation {
  work: string;
  model: KnownModel;
}

/** For each kind of work, the ends of its models' ids, the best first. No PRM that the built-in model beats is among them. */
const CANDIDATES: Record<string, string[]> = {
  Mathematics: ["Qwen2.5-Math-PRM-7B", "TIPS-Qwen3-4B-Instruct-2507-Math"],
  "Long traces": ["ReasonFlux-PRM-7B", "Qwen3.5-4B", "Qwen3.5-2B"],
  Agents: ["TIPS-Qwen3-4B-Instruct-2507-Agent", "Qwen3.5-2B"],
  Images: ["Qwen-VL-PRM-7B", "Qwen-VL-PRM-3B", "Qwen3.5-4B", "Qwen3.5-2B"],
  Pairs: ["V2-Qwen3-8B", "V2-Qwen3-1.7B", "V2-Qwen3-0.6B", "RM-R1-Qwen2.5-Instruct-7B"],
};

/** About 4B parameters. A larger model fits many machines' memory, but their CPUs keep one waiting. */
const BRISK_ON_CPU = 5.5e9;

/** The best model for each kind of work that this machine runs well at int8. Work for which none fits is left out. */
export function recommendations(memory: MachineMemory, role?: ModelRole): Recommendation[] {
  return Object.entries(CANDIDATES).flatMap(([work, endings]) => {
    const fitting = endings
      .map((ending) => KNOWN_MODELS.find(({ id }) => id.endsWith(ending))!)
      .filter((model) => (role ?? model.role) === model.role && placeFor(model.memoryBytes, memory, "int8"));
    // A PRM reads a solution once, so even a large one on the CPU is quicker than a judge that writes.
    const raters = fitting.filter((model) => model.role === "prm");
    const model =
      fitting.find(({ memoryBytes }) => placeFor(memoryBytes, memory, "int8") === "gpu") ??
      raters.find(({ memoryBytes }) => memoryBytes <= BRISK_ON_CPU) ??
      fitting.at(0);
    return model ? [{ work, model }] : [];
  });
}
