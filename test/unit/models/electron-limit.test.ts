import { expect, it, onTestFinished, vi } from "vitest";
import { copyOf, editJson, imported } from "./fixtures";

it("refuses, before copying it, an export whose table would crash Electron on macOS", async () => {
  const large = editJson(copyOf("ready-export"), "config.json", { vocab_size: 151936, hidden_size: 4096 });
  const versions = { ...process.versions, electron: "39.0.0" };
  vi.stubGlobal(
    "process",
    Object.create(process, { versions: { value: versions }, platform: { value: "darwin" } }),
  );
  onTestFinished(() => void vi.unstubAllGlobals());
  await expect(imported(large, { precision: undefined })).rejects.toThrow(/over 1 GB.*misstep.nodePath/);
});
