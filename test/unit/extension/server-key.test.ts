import { expect, it, vi } from "vitest";
import { withServerKey } from "../../../src/extension/commands/server-key";

const typed = vi.hoisted(() => ({ key: undefined }));
vi.mock("vscode", () => ({ window: { showInputBox: async () => typed.key } }));

it.each([
  ["Escape at the key", undefined, false, "old"],
  ["an empty key", "", false, "old"],
  ["an empty key and then Escape", "", true, "old"],
  ["a new key and then Escape", "new", true, "old"],
  ["a new key", "new", false, "new"],
])("stores the right key after %s", async (_, key, isCancelled, expected) => {
  let stored = "old";
  const secrets = {
    get: async () => stored,
    store: async (_, value) => void (stored = value),
    delete: async () => void (stored = undefined),
  };
  typed.key = key;
  const finish = () => (isCancelled ? Promise.reject(new DOMException("", "AbortError")) : "done");
  const app: any = { context: { extension: { secrets } } };
  const outcome = await withServerKey(app, "", "http://localhost:8000", finish).catch(({ name }) => name);
  expect([outcome, stored]).toEqual([isCancelled || key === undefined ? "AbortError" : "done", expected]);
});
