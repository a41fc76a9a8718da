import { describe, expect, it } from "vitest";
import { recommendations } from "../../../src/models/recommendations";

const namesFor = (main: number, gpu?: number, role?: "prm" | "language") =>
  Object.fromEntries(
    recommendations({ main: main * 1e9, gpu: gpu && gpu * 1e9 }, role).map(({ work, model }) => [
      work,
      model.id.split("/")[1],
    ]),
  );

describe("Add Model's recommendations", () => {
  it("are the best of each kind on a large GPU", () => {
    expect(namesFor(64, 24)).toEqual({
      Mathematics: "Qwen2.5-Math-PRM-7B",
      "Long traces": "ReasonFlux-PRM-7B",
      Agents: "TIPS-Qwen3-4B-Instruct-2507-Agent",
      Images: "Qwen-VL-PRM-7B",
      Pairs: "Skywork-Reward-V2-Qwen3-8B",
    });
  });

  it("prefer what fits a small GPU, and small models on a CPU", () => {
    expect(namesFor(64, 8)).toMatchObject({
      Mathematics: "TIPS-Qwen3-4B-Instruct-2507-Math",
      Images: "Qwen-VL-PRM-3B",
    });
    expect(namesFor(64)).toMatchObject({
      Mathematics: "Qwen2.5-Math-PRM-7B",
      Pairs: "Skywork-Reward-V2-Qwen3-1.7B",
    });
  });

  it("leave out work for which nothing good fits", () => {
    expect(namesFor(2)).toEqual({ Pairs: "Skywork-Reward-V2-Qwen3-0.6B" });
    expect(namesFor(8, undefined, "prm")).not.toHaveProperty("Mathematics");
  });

  it("are judges where a judge is asked for", () => {
    const roles = recommendations({ main: 32e9 }, "language").map(({ model }) => model.role);
    expect(roles).toEqual(Array(5).fill("language"));
  });
});
