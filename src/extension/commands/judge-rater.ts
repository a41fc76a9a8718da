import * as vscode from "vscode";
import { JUDGE_PREFIX } from "../../models/names";
import type { App } from "../app";
import { inform } from "../notify";
import type { Choice } from "../prompts";
import { setting, updateSetting } from "../settings";
import { needLanguageModel } from "./set-up-judge";

export function judgeRaterChoice(app: App): Choice<() => Promise<void>> {
  return {
    label: "$(law) The judge",
    description: setting("judge.model") || "set one up",
    detail:
      "A language model's verdicts become the marks. Slower than a PRM, but it also reads code and science.",
    value: () => rateWithJudge(app),
  };
}

async function rateWithJudge(app: App): Promise<void> {
  await needLanguageModel(app, "judge");
  await updateSetting("model", JUDGE_PREFIX + setting("judge.model"));
  if (setting("judge.rateAutomatically")) return;
  inform(
    "The judge rates when you ask it to, with Rate Steps or Score Dataset. Until then, the built-in model's marks show.",
    {
      "Rate This Solution": () => vscode.commands.executeCommand("misstep.rateSolution"),
      "Also Ask It as I Type": () => updateSetting("judge.rateAutomatically", true),
    },
  );
}
