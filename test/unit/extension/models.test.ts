import { expect, it, vi } from "vitest";
import { EngineCrash } from "../../../src/engine/client";
import { Models, serverSecret } from "../../../src/extension/models";

const shown = vi.hoisted(() => []);
const settings = vi.hoisted(() => ({ thresholds: {}, "judge.promptFiles": [] }));
vi.mock("vscode", () => ({
  window: { showWarningMessage: async (message) => void shown.push(message) },
  workspace: { isTrusted: true, getConfiguration: () => ({ get: (key) => settings[key] }) },
}));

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

it("lets a judge rate only when it is asked to, or the user has turned that on", async () => {
  const models = new Models({ call: async (_, { model }) => model.model } as any, {} as any);
  const params = {
    ...(await models.rater("judge:vscode:a/b")),
    solution: { problem: "", steps: [] },
    lines: [],
    read: {},
  };
  expect([await models.call("rate", params), await models.call("rateLines", params)]).toEqual([
    "builtin",
    "builtin",
  ]);
  expect(await models.call("rate", params, { isAsked: true })).toBe("judge:vscode:a/b");
  settings["judge.rateAutomatically"] = true;
  expect(await models.call("rate", params)).toBe("judge:vscode:a/b");
});

it("starts no run on a quota or a bill that the user has not agreed to", async () => {
  const call = vi.fn(
    async (method, { work }) => method === "countRequests" && [{ model: work.judge.model, requests: 1200 }],
  );
  const judged = (model) =>
    new Models({ call } as any, {} as any).call("judge", { files: ["a"], judge: { model } });
  await expect(judged("https://api.openai.com#o3?reasoning_effort=low")).rejects.toMatchObject({
    name: "AbortError",
  });
  expect(shown.pop()).toContain("1,200 requests to o3.");
  await expect(judged("http://localhost:11434#gpt-oss:120b-cloud?think=low")).rejects.toMatchObject({
    name: "AbortError",
  });
  await judged("http://localhost:8000");
  expect(call.mock.calls.map(([method]) => method)).toEqual(["countRequests", "countRequests", "judge"]);
});

it("keeps a key for each server", () => {
  expect(serverSecret("judge:http://a:1#m")).toBe(serverSecret("http://a:1"));
  expect(serverSecret("http://a:1/v1#m")).toBe(serverSecret("http://a:1"));
  expect(serverSecret("http://a:1")).not.toBe(serverSecret("http://a:2"));
  expect(serverSecret("builtin")).toBeUndefined();
});
