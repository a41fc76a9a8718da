import * as vscode from "vscode";
import { idOf, listEditorModels } from "../editor-models";
import type { Choice } from "../prompts";
import { updateSetting } from "../settings";

export const LEAVES_MACHINE = "the text leaves this machine, and counts against your quota";

export async function editorChoices(): Promise<Choice<string>[]> {
  return (await listEditorModels()).map((model) => ({
    label: model.name,
    description: model.vendor,
    value: idOf(model),
  }));
}

let wasDeclined = false;

/** At an Explain with no judge, offers the models that the user already has. True once there is a judge. */
export async function offerEditorModels(): Promise<boolean> {
  const choices = wasDeclined ? [] : await editorChoices();
  if (choices.length === 0) return false;
  const chosen = await vscode.window.showQuickPick(
    [
      ...choices.map((choice) => ({
        ...choice,
        detail: `Explain now: ${LEAVES_MACHINE}.`,
      })),
      { label: "", kind: vscode.QuickPickItemKind.Separator, value: "" },
      {
        label: "Not now",
        detail: "Keep the checklist. Set Up a Judge also offers models that run on this machine.",
        value: "",
      },
    ],
    {
      title: "Explain with a Model That You Already Have",
      placeHolder: "It becomes your judge, and is asked only when you ask",
      ignoreFocusOut: true,
    },
  );
  wasDeclined = !chosen?.value;
  if (chosen?.value) await updateSetting("judge.model", chosen.value);
  return !wasDeclined;
}
