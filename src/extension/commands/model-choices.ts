import type { ModelRole, ModelSummary } from "../../models/types";
import { formatBytes } from "../../support/words";
import type { App } from "../app";
import type { Choice } from "../prompts";
import { setting } from "../settings";

export function describeStored({
  name,
  family,
  precision,
  bytes,
  trained,
  problem,
}: ModelSummary): Choice<string> {
  const description = [trained ? "trained here" : family, precision, formatBytes(bytes)]
    .filter(Boolean)
    .join(" · ");
  return { label: name, description, detail: problem && `$(error) ${problem}`, value: name };
}

/** Every model that can play a role: the built-in one, those in the store, and the server in use. */
export async function modelChoices({ context }: App, role: ModelRole): Promise<Choice<string>[]> {
  const stored = (await context.files.call("listModels", {})).filter(
    (model) => model.role === role || model.problem,
  );
  const choices = stored.map(describeStored);
  if (role === "prm")
    choices.unshift({
      label: "builtin",
      description: "small and instant; gives rough estimates",
      value: "builtin",
    });
  const current = setting(role === "prm" ? "model" : "judge.model");
  if (current && !choices.some(({ value }) => value === current))
    choices.push({ label: current, value: current });
  const inUse = choices
    .filter(({ value }) => value === current)
    .map((choice) => ({ ...choice, label: `$(check) ${choice.label}` }));
  return [...inUse, ...choices.filter(({ value }) => value !== current)];
}
