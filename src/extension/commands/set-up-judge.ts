import type { App } from "../app";
import { askText, type Choice, pick, separator } from "../prompts";
import { setting, updateSetting } from "../settings";
import { addModel } from "./add-model";
import { askServer, modelChoices } from "./model-choices";

const TITLE = "Set Up a Judge";

type Way = string | (() => Promise<string>);

export async function setUpJudge(app: App): Promise<void> {
  const chosen = await pick(TITLE, ways(app), "A judge is a language model that explains each step");
  await updateSetting("judge.model", typeof chosen === "string" ? chosen : await chosen());
}

/** For commands that need a judge or a generator: sets one up first if there is none. */
export async function needLanguageModel(app: App, use: "judge" | "generator"): Promise<void> {
  if (!setting("judge.model") && !(use === "generator" && setting("generator"))) await setUpJudge(app);
}

async function ways(app: App): Promise<Choice<Way>[]> {
  // This machine's ports are looked at only here, when the user has asked for a judge.
  const [own, running] = await Promise.all([
    modelChoices(app, "language"),
    servedModels(app, setting("judge.localServers")),
  ]);
  return [
    ...own,
    ...(running.length > 0 ? [separator("Running on this machine"), ...running] : []),
    separator(""),
    {
      label: "$(add) Add a model…",
      description: "downloaded once, and run on this machine's GPU",
      value: async () => (await addModel(app, "language")).name,
    },
    {
      label: "$(server) A server…",
      description: "vLLM, llama.cpp, Ollama or any OpenAI-compatible one",
      value: () => askForServer(app),
    },
  ];
}

async function servedModels({ context }: App, urls: string[]): Promise<Choice<string>[]> {
  const servers = await context.files.call("findServers", { urls });
  return servers.flatMap(({ url, kind, models }) =>
    models.map((name) => ({
      label: name,
      description: kind === "other" ? url : `${kind} at ${url}`,
      value: `${url}#${name}`,
    })),
  );
}

async function askForServer(app: App): Promise<string> {
  const url = await askServer(app, TITLE, "The server's URL");
  if (url.includes("#")) return url;
  const models = await servedModels(app, [url]);
  if (models.length > 0)
    return models.length === 1 ? models[0].value : pick(TITLE, models, "Choose one of its models");
  const name = await askText({
    title: TITLE,
    prompt: "The model's name. Leave it empty if the server has only one.",
  });
  return name ? `${url}#${name}` : url;
}
