import { execFile } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { printTable } from "../../src/cli/output";
import { bundle, HOST } from "../lib/bundle";
import { ROOT } from "../lib/processes";
import { backgroundCliUsage, type Usage } from "./cli-usage";
import { inScratchFolder, PYTHON } from "./models/workers";
import { startStandIn } from "./stand-in-judge";

// Judge runs against a stand-in server. Name one part to run only that: rate, overhead or large.
const [part] = process.argv.slice(2);
const IN_FLIGHT = 64;
const FIXED = ["--concurrency", String(IN_FLIGHT)];
const REPLIES = {
  ask: JSON.stringify({ reason: "It checks.", evidence: [{ step: 2, quote: "To check" }], answer: "yes" }),
  judge: "<answer>[[none]]</answer>",
  scout: "It checks [M2].\n\nANSWER: yes",
};

await bundle(join(ROOT, "dist"), HOST);
await inScratchFolder(async (scratch) => {
  function rowsIn(size: number): { folder: string; file: string } {
    const folder = mkdtempSync(join(scratch, "run-"));
    const rowAt = (at: number): string =>
      JSON.stringify({
        problem: `What is ${at} + 5?`,
        response: `We add: ${at} + 5 = ${at + 5}.\n\nTo check, ${at + 5} - 5 = ${at}.`,
      });
    writeFileSync(
      join(folder, "rows.jsonl"),
      Array.from({ length: size }, (_, at) => `${rowAt(at)}\n`).join(""),
    );
    return { folder, file: join(folder, "rows.jsonl") };
  }

  async function misstep(
    command: "ask" | "judge",
    size: number,
    delayMs: number,
    flags: string[],
  ): Promise<Usage & { share: number }> {
    const [{ folder, file }, server] = [rowsIn(size), await startStandIn(REPLIES[command], delayMs)];
    const question = command === "ask" ? ["Does the model check its work?"] : [];
    const usage = await backgroundCliUsage(
      [command, file, ...question, "--judge", server.url, ...flags],
      folder,
    );
    const { busyMs, spanMs } = server.close();
    return { ...usage, share: busyMs / IN_FLIGHT / spanMs };
  }

  async function scoutSeconds(size: number): Promise<number> {
    const [{ folder, file }, server] = [rowsIn(size), await startStandIn(REPLIES.scout, 0)];
    const peer = (...args: string[]): Promise<{ stdout: string }> =>
      promisify(execFile)(PYTHON, [join(import.meta.dirname, "scout_peer.py"), ...args]);
    try {
      await peer("load", file, join(folder, "database"));
      return Number(
        (await peer("scan", join(folder, "database"), `${server.url}/v1`)).stdout.trim().split("\n").at(-1),
      );
    } finally {
      console.log(`Scout made ${server.close().requests} requests for ${size} samples.`);
    }
  }

  if (part === undefined || part === "rate") {
    const rows = [
      ["6,000 rows; replies take 0.2 s, and one in ten 2 s", `Share of the ideal rate at ${IN_FLIGHT}, %`],
    ];
    for (const [command, flags] of [
      ["ask", FIXED],
      ["ask", []],
      ["judge", FIXED],
    ] as const)
      rows.push([
        [command, ...flags].join(" "),
        (100 * (await misstep(command, 6000, 200, [...flags])).share).toFixed(1),
      ]);
    printTable(rows);
  }
  if (part === undefined || part === "overhead") {
    // The difference between two sizes leaves start-up out.
    const [few, many] = [50, 1050];
    const rows = [["Replies at once", "CPU time for each sample, ms", "Start-up, s"]];
    const tools = {
      Misstep: async (size: number) => (await misstep("ask", size, 0, FIXED)).seconds,
      "Inspect Scout": scoutSeconds,
    };
    for (const [name, secondsFor] of Object.entries(tools)) {
      try {
        const small = await secondsFor(few);
        const each = ((await secondsFor(many)) - small) / (many - few);
        rows.push([name, (1000 * each).toFixed(1), (small - few * each).toFixed(1)]);
      } catch (error) {
        console.log(
          `${name} was not measured. MISSTEP_PYTHON needs inspect-scout and openai. ${(error as Error).message}`,
        );
      }
    }
    printTable(rows);
  }
  if (part === undefined || part === "large") {
    const { seconds, wallSeconds, peak } = await misstep("ask", 100_000, 0, []);
    console.log(
      `ask on 100,000 rows: ${wallSeconds.toFixed(0)} s, ${seconds.toFixed(0)} s of CPU time, ${peak.toFixed(0)} MB at most.`,
    );
  }
});
