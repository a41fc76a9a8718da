import { setTimeout as sleep } from "node:timers/promises";
import { EngineCrash } from "../../../src/engine/client";
import type { FileMethods } from "../../../src/engine/protocol";
import { LabelLog } from "../../../src/labels/log";
import type { Solution } from "../../../src/solution/types";
import { seededRandom } from "../../../src/support/random";
import { startEngine } from "./engine";

/** Labels without a pause, kills the engine at a random moment, and does so again and again. */
export async function killWhileLabelling(
  path: string,
  kills: number,
): Promise<{ acknowledged: number; lost: number }> {
  const engine = startEngine<FileMethods>("files");
  const random = seededRandom(1);
  const acknowledged: Solution[] = [];
  let asked = 0;
  async function label(): Promise<void> {
    const solution = { problem: `Problem ${asked++}`, steps: ["x".repeat(1 + random() * 3000)] };
    await engine.call("editLabels", {
      path,
      solution,
      place: "",
      labeller: "bench",
      edit: { steps: [{ step: 0, label: 1 }] },
    });
    acknowledged.push(solution);
  }
  for (let kill = 0; kill < kills; kill++) {
    await label();
    const { pid } = engine;
    void sleep(random() * 40).then(() => process.kill(pid!, "SIGKILL"));
    try {
      for (;;) await label();
    } catch (error) {
      if (!(error instanceof EngineCrash)) throw error;
    }
  }
  const log = await LabelLog.open(path);
  return {
    acknowledged: acknowledged.length,
    lost: acknowledged.filter((solution) => log.steps.pathOf(solution)[0]?.opinions[0]?.label !== 1).length,
  };
}
