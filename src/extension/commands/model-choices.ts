import type { ModelRole, ModelSummary } from "../../models/types";
import { formatBytes } from "../../support/words";
import type { App } from "../app";
import { serverSecret } from "../models";
import { askText, type Choice } from "../prompts";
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

/** Asks for a server's URL and key. The key goes to secret storage. */
export async function askServer(
  app: App,
  title: string,
  prompt: string,
  placeHolder = "http://localhost:8000",
): Promise<string> {
  const validateInput = (text: string): string | undefined =>
    serverSecret(text) ? undefined : "Give a URL such as http://localhost:8000.";
  const url = await askText({ title, prompt, placeHolder, validateInput });
  await askServerKey(app, title, url);
  return url;
}

export async function askServerKey({ context }: App, title: string, url: string): Promise<void> {
  const key = await askText({
    title,
    prompt: `The API key for ${url}. Leave it empty if there is none.`,
    password: true,
  });
  const { secrets } = context.extension;
  await (key ? secrets.store(serverSecret(url)!, key) : secrets.delete(serverSecret(url)!));
}
