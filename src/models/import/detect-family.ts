import { InputError } from "../../support/errors";
import { KNOWN_MODELS } from "../catalogue";
import type { Checkpoint } from "../checkpoint/checkpoint";
import { FAMILIES } from "../families";
import { type Family, type FamilyChoice, PRM_FAMILIES } from "../types";

const LANGUAGE: FamilyChoice = {
  family: "language",
  label: "Language model",
  description: "For judging, and for generating solutions",
};

const ADAPTER_CLASSES: Record<string, string> = {
  TOKEN_CLS: "PeftModelForTokenClassification",
  SEQ_CLS: "PeftModelForSequenceClassification",
};

/** The checkpoint's family, or the choices where it could be one of several. */
export function detectFamily({
  source,
  adapter,
  architecture,
  tensorNames,
}: Checkpoint): Family | FamilyChoice[] {
  const known = KNOWN_MODELS.find(({ id }) => id.toLowerCase() === source.name.toLowerCase());
  if (known) return known.family;
  const className = ADAPTER_CLASSES[adapter?.task_type ?? ""] ?? architecture.className;
  const signs = { name: source.name, className, files: source.files, tensors: tensorNames };
  // ReasonFlux has the class of Qwen's PRM, so it is asked first.
  const recognised = (["reasonflux", ...PRM_FAMILIES] as const).find((family) =>
    FAMILIES[family].recognises?.(signs),
  );
  if (recognised) return recognised;
  if (className.endsWith("ForRewardModel")) {
    throw new InputError(
      `${source.name} is a ${className} with a head that Misstep does not know. An outcome reward model must be a …ForSequenceClassification.`,
    );
  }
  const isLanguageModel = /For(CausalLM|ConditionalGeneration)$/.test(className);
  const candidates = PRM_FAMILIES.filter((family) => {
    const { recognises, needsTower } = FAMILIES[family];
    return (!isLanguageModel || !recognises) && (!needsTower || architecture.tower);
  });
  return [
    LANGUAGE,
    ...candidates.map((family) => ({
      family,
      label: FAMILIES[family].label,
      description: FAMILIES[family].description,
    })),
  ];
}
