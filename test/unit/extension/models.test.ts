import { expect, it, vi } from "vitest";
import { EngineCrash } from "../../../src/engine/client";
import { Models, serverSecret } from "../../../src/extension/models";

const shown = vi.hoisted(() => []);
vi.mock("vscode", () => ({ window: { showWarningMessage: async (message) => void shown.push(message) } }));

function modelsThatCrash(signal) {
  const devices = [];
  const call = async (_, { model }) => {
    devices.push(model.device);
    if (model.device !== "cpu") throw new EngineCrash(null, signal);
    return "rated";
  };
  const models = new Models({ call } as any, {} as any);
  return {
    devices,
    rate: (device) =>
      models.call("rate", { model: { model: "prm", device }, solution: { problem: "", steps: [] } }),
  };
}

it("falls back to the CPU after a native crash under auto, says so once, and stays there", async () => {
  const { devices, rate } = modelsThatCrash("SIGSEGV");
  expect([await rate("auto"), await rate("auto")]).toEqual(["rated", "rated"]);
  expect([devices, shown]).toEqual([["auto", "cpu", "cpu"], [expect.stringContaining("now uses the CPU")]]);
});

it("blames neither a device that the user named nor the GPU for a kill", async () => {
  await expect(modelsThatCrash("SIGSEGV").rate("webgpu")).rejects.toThrow("SIGSEGV");
  await expect(modelsThatCrash("SIGKILL").rate("auto")).rejects.toThrow("it was killed");
});

it("keeps a key for each server", () => {
  expect(serverSecret("http://a:1/v1#m")).toBe(serverSecret("http://a:1"));
  expect(serverSecret("http://a:1")).not.toBe(serverSecret("http://a:2"));
  expect(serverSecret("builtin")).toBeUndefined();
});
