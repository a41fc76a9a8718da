// Offers a model through vscode.lm, as Copilot does. It notes each request in the workspace, and does as the problem says.
const { appendFileSync, existsSync } = process.getBuiltinModule("node:fs");
const { join } = process.getBuiltinModule("node:path");
// eslint-disable-next-line @typescript-eslint/no-require-imports
const vscode = require("vscode");

const MODEL = { id: "wise", name: "Wise One", family: "wise", version: "1", maxInputTokens: 2000, capabilities: {} };

function replyTo(prompt) {
  if (!prompt.includes("<step_")) return "Together that makes 340 + 68 = 408 muffins.\n\nAnd so on.";
  const wrong = /<step_(\d+)>\n[^<]*(?:414|oops)/.exec(prompt)?.[1];
  const first = /Judge only step (\d+)/.exec(prompt)?.[1] ?? 1;
  return Number(wrong) >= Number(first)
    ? `<eval>\nStep ${wrong}: This sum is off. \\boxed{incorrect}\n</eval>\n<answer>[[${wrong}]]</answer>`
    : "<answer>[[none]]</answer>";
}

exports.activate = () => {
  const beside = (name) => join(vscode.workspace.workspaceFolders[0].uri.fsPath, "..", name);
  const note = (entry) => appendFileSync(beside("requests.jsonl"), `${JSON.stringify(entry)}\n`);
  vscode.lm.registerLanguageModelChatProvider("stand-in", {
    provideLanguageModelChatInformation: () => (existsSync(beside("signed-out")) ? [] : [MODEL]),
    provideTokenCount: async (_model, text) => Math.ceil(text.length / 4),
    async provideLanguageModelChatResponse(_model, messages, _options, progress, token) {
      const prompt = messages.flatMap(({ content }) => content.map(({ value }) => value)).join("\n");
      note({ prompt, roles: messages.map(({ role }) => role) });
      if (prompt.includes("consent is refused")) throw vscode.LanguageModelError.NoPermissions("Denied");
      if (prompt.includes("quota is spent")) throw Object.assign(new Error("You've reached your monthly chat messages limit."), { name: "ChatQuotaExceeded" });
      if (prompt.includes("never answers")) {
        progress.report(new vscode.LanguageModelTextPart("<answer>[[1]]</answer>"));
        await new Promise((resolve) => token.onCancellationRequested(resolve));
        return note({ cancelled: true });
      }
      for (const piece of replyTo(prompt).match(/[^]{1,20}/g)) progress.report(new vscode.LanguageModelTextPart(piece));
    },
  });
};
