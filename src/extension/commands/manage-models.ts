import { withoutRole } from "../../models/names";
import { InputError } from "../../support/errors";
import type { App } from "../app";
import { HUB_TOKEN, serverSecret } from "../models";
import { inform } from "../notify";
import { askText, confirm, pick, separator } from "../prompts";
import { setting, updateSetting } from "../settings";
import { addModel } from "./add-model";
import { judgeRaterChoice } from "./judge-rater";
import { describeStored, modelChoices } from "./model-choices";
import { askServerUrl, replaceServerKey, withServerKey } from "./server-key";

export async function chooseModel(app: App): Promise<void> {
  const title = "Choose the Model That Rates Steps";
  const chosen = await pick<string | (() => Promise<unknown>)>(title, [
    ...(await modelChoices(app, "prm")),
    separator(""),
    judgeRaterChoice(app),
    {
      label: "$(add) Add a model…",
      description: "a published PRM, run on this machine's GPU",
      value: () => addModel(app, "prm"),
    },
    {
      label: "$(server) A vLLM server…",
      value: async () => {
        const url = await askServerUrl(title, "The server's URL. Put commas between several.");
        await withServerKey(app, title, url, () => updateSetting("model", url));
      },
    },
  ]);
  await (typeof chosen === "string" ? updateSetting("model", chosen) : chosen());
}

export async function removeModel({ context }: App): Promise<void> {
  const stored = await context.files.call("listModels", {});
  if (stored.length === 0) return inform("No models have been added.");
  const name = await pick("Remove Model", stored.map(describeStored));
  await confirm(`Delete ${name} from this machine?`, "Delete");
  await context.models.call("removeModel", { name });
  if (withoutRole(setting("model")) === name) await updateSetting("model", "builtin");
  for (const key of ["judge.model", "generator"] as const)
    if (setting(key) === name) await updateSetting(key, "");
}

export async function setServerKey(app: App): Promise<void> {
  const title = "Set a Server's API Key";
  const urls = [
    ...new Set([withoutRole(setting("model")), setting("judge.model"), setting("generator")]),
  ].filter(serverSecret);
  if (urls.length === 0)
    throw new InputError("No server is in use. Run Misstep: Choose Model or Misstep: Set Up a Judge first.");
  await replaceServerKey(
    app,
    title,
    urls.length === 1
      ? urls[0]
      : await pick(
          title,
          urls.map((url) => ({ label: url, value: url })),
        ),
  );
  app.context.announceModelChange();
}

export async function setHubToken({ context }: App): Promise<void> {
  const token = await askText({
    title: "Set the Hugging Face Token",
    prompt: "For gated models. Leave it empty to forget it.",
    password: true,
  });
  const { secrets } = context.extension;
  await (token ? secrets.store(HUB_TOKEN, token) : secrets.delete(HUB_TOKEN));
}
