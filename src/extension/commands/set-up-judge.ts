import * as vscode from "vscode";
import type { FoundServer } from "../../models/chat/discover";
import { AZURE, HOSTED_SERVICES, type HostedService } from "../../models/hosted";
import { JUDGE_PREFIX } from "../../models/names";
import { messageOf } from "../../support/errors";
import type { App } from "../app";
import { warn } from "../notify";
import { askText, type Choice, pick, separator } from "../prompts";
import { setting, updateSetting } from "../settings";
import { addModel } from "./add-model";
import { editorChoices, LEAVES_MACHINE } from "./editor-choices";
import { modelChoices } from "./model-choices";
import { askServerUrl, withServerKey } from "./server-key";

const TITLE = "Set Up a Judge";
const CONFIRMATION_MS = 10_000;

type Way = string | (() => Promise<string>);

export async function setUpJudge(app: App): Promise<void> {
  const chosen = await pick(TITLE, ways(app), "A judge is a language model that explains each step");
  const model = typeof chosen === "string" ? chosen : await chosen();
  const wasRater = setting("model") === JUDGE_PREFIX + setting("judge.model");
  await updateSetting("judge.model", model);
  if (wasRater) await updateSetting("model", JUDGE_PREFIX + model);
  vscode.window.setStatusBarMessage("$(check) The judge is set up", CONFIRMATION_MS);
}

/** For commands that need a judge or a generator: sets one up first if there is none. */
export async function needLanguageModel(app: App, use: "judge" | "generator"): Promise<void> {
  if (!setting("judge.model") && !(use === "generator" && setting("generator"))) await setUpJudge(app);
}

async function ways(app: App): Promise<Choice<Way>[]> {
  // This machine's ports are looked at only here, when the user has asked for a judge.
  const [own, servers, inEditor] = await Promise.all([
    modelChoices(app, "language"),
    app.context.files.call("findServers", { urls: setting("judge.localServers") }),
    editorChoices(),
  ]);
  const group = (title: string, choices: Choice<string>[]): Choice<string>[] =>
    choices.length > 0 ? [separator(title), ...choices] : [];
  return [
    ...own.filter(({ value }) => !inEditor.some((choice) => choice.value === value)),
    ...group("Running on this machine", servedModels(servers, "models")),
    ...group("In Ollama's cloud", servedModels(servers, "cloudModels").map(leavingMachine)),
    ...group("In VS Code", inEditor.map(leavingMachine)),
    separator(""),
    {
      label: "$(add) Add a model…",
      description: "downloaded once, and run on this machine's GPU",
      value: async () => (await addModel(app, "language")).name,
    },
    {
      label: "$(cloud) A hosted API…",
      description: HOSTED_SERVICES.map(({ name }) => name).join(", "),
      value: () => askForService(app),
    },
    {
      label: "$(server) A server…",
      description: "vLLM, llama.cpp, Ollama or any OpenAI-compatible one",
      async value() {
        const url = await askServerUrl(TITLE, "The server's URL");
        return withServerKey(app, TITLE, url, () => withModelName(app, url));
      },
    },
  ];
}

function leavingMachine(choice: Choice<string>): Choice<string> {
  return { ...choice, description: `${choice.description} · ${LEAVES_MACHINE}` };
}

function servedModels(servers: FoundServer[], list: "models" | "cloudModels"): Choice<string>[] {
  return servers.flatMap(({ url, kind, [list]: names }) =>
    names.map((name) => ({
      label: name,
      description: kind === "other" ? url : `${kind} at ${url}`,
      value: `${url}#${name}`,
    })),
  );
}

async function askForService(app: App): Promise<string> {
  const choices = HOSTED_SERVICES.map((service) => ({
    label: service.name,
    description: service.url,
    value: service,
  }));
  const service = await pick<HostedService>(
    TITLE,
    choices,
    "The text that you ask about leaves this machine, and is billed to your key",
  );
  const url =
    service === AZURE
      ? await askServerUrl(TITLE, "Your resource's endpoint, or a deployment's whole target URI", service.url)
      : service.url;
  return withServerKey(app, TITLE, url, async () =>
    withParameters(await (service === AZURE ? withDeployment(url) : withModelName(app, url))),
  );
}

async function withDeployment(url: string): Promise<string> {
  const isNamed = /\/deployments\/|#/.test(url);
  return isNamed ? url : `${url}#${await askText({ title: TITLE, prompt: "The deployment's name" })}`;
}

async function withParameters(model: string): Promise<string> {
  const parameters = await askText({
    title: TITLE,
    prompt: "Parameters for every request, with & between them. Leave it empty for none.",
    placeHolder: "reasoning_effort=low",
  });
  return parameters ? `${model}${model.includes("#") ? "" : "#"}?${parameters}` : model;
}

async function withModelName(app: App, url: string): Promise<string> {
  if (url.includes("#")) return url;
  const typed = async (): Promise<string> => {
    const name = await askText({
      title: TITLE,
      prompt: "The model's name. Leave it empty if the server has only one.",
    });
    return name ? `${url}#${name}` : url;
  };
  const { models } = app.context;
  const names = await models.call("listServed", await models.request(url)).catch((error: unknown) => {
    // Many services give no list and work all the same, but this may be the first word of a wrong key or proxy.
    if (!/answered 40[45]|no list of models/.test(messageOf(error))) warn(messageOf(error));
    return [];
  });
  const listed = names.map((name) => ({ label: name, value: `${url}#${name}` }));
  if (listed.length < 2) return listed.at(0)?.value ?? typed();
  const another = { label: "$(edit) Another name…", value: typed, alwaysShow: true };
  const chosen = await pick<Way>(TITLE, [...listed, another], "Choose one of its models");
  return typeof chosen === "string" ? chosen : chosen();
}
