import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import { percent } from "../../src/cli/reports/format";
import { openScorer } from "../../src/scoring/open";
import { REDUCERS } from "../../src/scoring/types";
import { bestOfN, type ScoreSource } from "../../src/search/best-of-n";
import { recordedNames } from "../../src/search/pools";
import type { BestOfNReport, CurvePoint } from "../../src/search/types";
import { inScratchFolder, skip } from "./models/workers";

// Best-of-N curves of the recorded PRMs and the built-in model, and how long each takes from the file.

const SHOWN = [1, 2, 4, 8, 16, 32];

const data = process.env.MISSTEP_DATA ?? skip("MISSTEP_DATA is not set");

function cells({ curve }: BestOfNReport, method: keyof CurvePoint, at = SHOWN): string[] {
  return at.map((n) => percent(curve[n - 1][method]));
}

async function measure(file: string, source: ScoreSource): Promise<{ report: BestOfNReport; row: string[] }> {
  const start = performance.now();
  const report = await bestOfN(file, source, {}, {});
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const others: string[] = [];
  for (const reducer of REDUCERS.slice(1))
    others.push(...cells(await bestOfN(file, source, { reducer }, {}), "bestOfN", [32]));
  const matches = String(report.match?.bestOfN ?? "never");
  return {
    report,
    row: [
      report.model,
      ...cells(report, "bestOfN"),
      ...cells(report, "weightedVote", [32]),
      ...others,
      matches,
      seconds,
    ],
  };
}

await inScratchFolder(async (home) => {
  // With an empty cache, the built-in model's time includes its scoring.
  process.env.MISSTEP_HOME = home;
  const scorer = await openScorer({ model: "builtin" }, {});
  for (const name of ["gsm8k", "math500"]) {
    const file = join(data, "eval", "pools", `${name}.jsonl.gz`);
    const sources = [...(await recordedNames(file, {}, {})).map((recorded) => ({ recorded })), { scorer }];
    const results = [];
    for (const source of sources) results.push(await measure(file, source));
    const { report } = results[0];
    const header = [
      "",
      ...SHOWN.map((n) => `N=${n}`),
      "Weighted",
      ...REDUCERS.slice(1),
      "Matches at",
      "Seconds",
    ];
    const plain = (["vote", "oracle"] as const).map((method) => [method, ...cells(report, method)]);
    console.log(
      `\n${name}: ${report.problems} problems; the vote's best is ${percent(report.match!.accuracy)} at N=${report.match!.voteN}`,
    );
    printTable([
      header,
      ...plain.map((row) => header.map((_, at) => row[at] ?? "")),
      ...results.map(({ row }) => row),
    ]);
  }
  await scorer.dispose();
});
