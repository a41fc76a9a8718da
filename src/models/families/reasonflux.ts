import type { FamilyDefinition } from "./family";
import { qwen, taggedSteps } from "./qwen";

const NAME = /reasonflux[^\\/]*(?:[\\/]snapshots[\\/]\w+)?$/i;

/** Tuned from Qwen's PRM on long traces. Its authors pass no system turn, so the chat template's own stands. */
export const reasonflux: FamilyDefinition = {
  label: "ReasonFlux",
  description: "ReasonFlux-PRM-7B, for long traces",
  recognises: (signs) => NAME.test(signs.name) && qwen.recognises!(signs),
  namePattern: NAME,
  head: qwen.head,
  layOut: (solution, tokenizer, { system } = {}) => taggedSteps(solution, tokenizer, system),
};
