import { expect, it, vi } from "vitest";
import { editorModels, idOf, listEditorModels } from "../../../src/extension/editor-models";

vi.mock("vscode", () => ({
  lm: {
    selectChatModels: async () =>
      ["copilot", "copilotcli", "claude-code"].map((vendor) => ({ vendor, id: "sonnet" })),
  },
}));

it("offers no vendor that replies with nothing, and says what to do if one was saved", async () => {
  expect((await listEditorModels()).map(idOf)).toEqual(["vscode:copilot/sonnet"]);
  await expect(editorModels.describe("vscode:copilotcli/sonnet")).rejects.toThrow("Set Up a Judge");
});
