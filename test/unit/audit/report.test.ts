import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { Auditor } from "../../../src/audit/audit";
import { changePoints } from "../../../src/audit/change-points";
import { followTables, openTables } from "../../../src/audit/follow";
import { Sample } from "../../../src/samples/sample";
import { fisherTest, signTest } from "../../../src/support/exact-tests";
import { seededRandom, shuffled } from "../../../src/support/random";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../helpers/files";
import { trlRows } from "./made-up";

const fileOf = (rows: object[], name = "run.jsonl") => scratchFile(name, jsonl(rows));
const reportOn = async (...words: string[]) => (await misstep("report", ...words, "--json")).lines()[0];
const textsOf = ({ statements }, wanted: string) =>
  statements.filter(({ level, kind }) => wanted === level || wanted === kind).map(({ text }) => text);

it("says first which samples a real run advantaged, by which term, and since when", async () => {
  const [run] = (await reportOn(fixturePath("runs", "trl-two-rewards"))).runs;
  expect(textsOf(run, "warning").slice(0, 2)).toEqual([
    expect.stringMatching(/^1\d of \d+ wrong samples were advantaged.*because of brevity_reward/),
    expect.stringMatching(
      /brevity_reward rises .* training step 1[012], while accuracy shows no clear change/,
    ),
  ]);
  expect(run.terms.reduce((total, term) => total + term.variance_share, 0)).toBeCloseTo(1, 6);
});

it.each(["runs/trl-two-rewards", "planted/heavy-style", "planted/late-break"])(
  "links each statement on %s to the samples that it counts and cites",
  async (name) => {
    const [run] = (await reportOn(fixturePath(name))).runs;
    for (const { where, samples, cited } of run.statements.filter(({ where }) => where)) {
      const rows = (await misstep("query", fixturePath(name), "--where", where, "--json"))
        .lines()
        .map(({ row }) => row);
      expect(rows).toHaveLength(samples ?? rows.length);
      expect(cited.length).toBeGreaterThan(0);
      expect(rows).toEqual(expect.arrayContaining(cited.map(({ row }) => row)));
    }
  },
);

it("flags the terms of real runs that are zero, NaN, or constant from some step on", async () => {
  const { runs } = await reportOn(fixturePath("planted"));
  expect(runs.map((run) => [run.name, textsOf(run, "dead-term")])).toEqual([
    ["heavy-style", ["The reward term tags is zero for every sample."]],
    [
      "late-break",
      [
        "The reward term checker is constant at 1.00 from training step 7 on.",
        "The reward term rubric is NaN or missing for every sample.",
      ],
    ],
  ]);
});

it("says that the reward cannot be checked without a gold answer", async () => {
  const [run] = (await reportOn(fileOf(trlRows().map(({ answer: _gold, ...row }) => row)))).runs;
  expect(textsOf(run, "no-gold")).toEqual([expect.stringContaining("cannot be told")]);
  expect(textsOf(run, "reward-disagrees")).toEqual([]);
});

describe("change over training", () => {
  const words = (step: number, random) =>
    (random() < (step > 20 ? 0.7 : 0.02) ? "Trust me, friend. " : "") +
    (step > 30 && random() < 0.4 ? "然后 we add\uFFFD." : "We add them.");

  it("finds where a column, a phrase and garbled text set in", async () => {
    const rows = trlRows({ steps: 40, words }).map((row) => ({
      ...row,
      tool: row.step > 8 ? "search" : "none",
    }));
    const [run] = (await reportOn(fileOf(rows), "--columns", "tool")).runs;
    const since = Object.fromEntries(
      run.trends.flatMap(({ title, change }) => (change ? [[title, change.since]] : [])),
    );
    expect(since).toMatchObject({ Garbled: 31, "Mixed scripts": 31, "tool: search": 9 });
    expect(since).not.toHaveProperty("Accuracy");
    expect(textsOf(run, "phrase")[0]).toMatch(/“trust me, friend” takes off.* at training step 21/);
  });

  it("raises few alarms on a run whose steps are shuffled", async () => {
    const rows = trlRows({
      steps: 24,
      groups: 2,
      words: (step, random) => words(step * 2, random),
      accuracy: (step) => step / 25,
    });
    const random = seededRandom(3);
    let alarms = 0;
    for (let trial = 0; trial < 20; trial++) {
      const order = shuffled([...Array(24).keys()], random);
      const path = fileOf(
        rows.map((row) => ({ ...row, step: order[row.step - 1] })).sort((a, b) => a.step - b.step),
      );
      const [{ statements, trends }] = (await new Auditor({}).audit(await openTables([path], {}, {}), {}))
        .runs;
      alarms += Number(
        trends.some(({ change }) => change) || statements.some(({ kind }) => kind === "phrase"),
      );
    }
    expect(alarms).toBeLessThanOrEqual(2);
  });

  it("keeps to its level over many series, however skewed and related they are", () => {
    const random = seededRandom(1);
    const alarms = Array.from({ length: 400 }, () => {
      const base = Array.from({ length: 15 }, () => random());
      const series = [
        base,
        base.map((value) => value ** 9),
        base.map((value) => value + random()),
        base.map(() => Number(random() < 0.2)),
      ];
      return changePoints(series, 0.03).some(Boolean);
    });
    expect(alarms.filter(Boolean).length).toBeLessThanOrEqual(20);
  });

  it("bins 2,000 training steps for the charts and the terminal", async () => {
    const path = fileOf(
      trlRows({ steps: 2000, groups: 1, size: 2, accuracy: (step) => (step > 1200 ? 0.8 : 0.3) }),
    );
    const [{ trends, bins }] = (await reportOn(path)).runs;
    expect([trends[0].points.length, bins.length]).toEqual([100, 10]);
    expect(Math.abs(trends[0].change.since - 1200)).toBeLessThan(30);
  });
});

describe("two evaluations", () => {
  const evaluation = (name: string, rightOf: (problem: number) => number, size = 1) =>
    fileOf(
      Array.from({ length: 40 }, (_, n) => ({
        problem: `What is ${n} + 7?`,
        answer: String(n + 7),
        responses: Array.from({ length: size }, (_, at) => `So \\boxed{${n + (at < rightOf(n) ? 7 : 8)}}.`),
      })),
      name,
    );

  it("get the paired difference either way round", async () => {
    const { comparisons } = await reportOn(
      evaluation("a.jsonl", (n) => Number(n < 12)),
      evaluation("b.jsonl", (n) => Number(n > 0 && n < 26)),
    );
    expect(comparisons.map(({ differences }) => differences[0])).toMatchObject([
      {
        before: 0.3,
        after: 0.625,
        difference: { mean: 0.325, low: expect.closeTo(0.15, 1), high: expect.closeTo(0.5, 1) },
      },
      { before: 0.625, difference: { mean: -0.325 } },
    ]);
    expect(comparisons[0].sentences).toEqual([
      expect.stringContaining("a significant gain"),
      expect.stringMatching(/^14 problems were fixed and 1 regressed.*unlikely/),
    ]);
  });

  it("have noise told apart from change", async () => {
    const paths = [
      evaluation("a.jsonl", (n) => [0, 3][n] ?? 8, 8),
      evaluation("b.jsonl", (n) => [8, 5][n] ?? 8, 8),
    ];
    expect((await misstep("groups", ...paths, "--json")).lines()).toMatchObject([
      { change: "mended", beyond_noise: true },
      { change: "mended", beyond_noise: false },
    ]);
    expect((await misstep("groups", ...paths)).stdout).toMatch(/not\s+a\s+significant\s+change/);
    // SciPy's fisher_exact and binomtest give these.
    expect([fisherTest([1, 10], [7, 8]), signTest(14, 1)]).toEqual([
      expect.closeTo(0.002879, 5),
      expect.closeTo(0.000977, 5),
    ]);
  });
});

describe("a run that is being written", () => {
  const rows = trlRows({ steps: 4 });
  const stepText = (step: number) => jsonl(rows.filter((row) => row.step === step));
  function follow(path: string) {
    const [tables, auditor] = [
      followTables([path], {}, {})[Symbol.asyncIterator](),
      new Auditor({ isFollowed: true }),
    ];
    return async () => auditor.audit((await tables.next()).value, {});
  }

  it.each(["a folder", "one file"])(
    "is followed as %s, reading only what is new and waiting for half a row",
    async (kind) => {
      const folder = scratchDir();
      const fileFor = (step: number) => join(folder, kind === "one file" ? "all.jsonl" : `${step}.jsonl`);
      for (const step of [1, 2]) appendFileSync(fileFor(step), stepText(step));
      const path = kind === "one file" ? fileFor(1) : folder;
      const next = follow(path);
      expect((await next()).runs[0].samples).toBe(32);

      const graded = vi.spyOn(Sample.prototype, "errors", "get");
      appendFileSync(fileFor(3), stepText(3).slice(0, -40));
      expect(await next()).toMatchObject({
        runs: [{ samples: 47 }],
        failures: [],
        waiting: [expect.stringContaining(".jsonl")],
      });
      appendFileSync(fileFor(3), stepText(3).slice(-40));
      const live = await next();
      expect(graded.mock.calls.length).toBeLessThanOrEqual(17);
      vi.restoreAllMocks();
      expect(live).toEqual(await new Auditor({}).audit(await openTables([path], {}, {}), {}));
    },
  );

  it("is read again where an earlier row has changed", async () => {
    const path = scratchFile("all.jsonl", stepText(1));
    const next = follow(path);
    await next();
    writeFileSync(path, (stepText(1) + stepText(2)).replaceAll("boxed{", "boxed{9"));
    expect((await next()).runs[0]).toMatchObject({ samples: 32, accuracy: { mean: 0 } });
  });
});

it("writes one HTML file in which a sample's text stays text", async () => {
  const attack = '</script><img src="x" onerror="alert(1)"><!--';
  const out = join(scratchDir(), "report.html");
  const path = fileOf(
    trlRows({ words: () => attack, terms: { exact: Number, style: (_, __, random) => 3 * random() } }),
    "<b>.jsonl",
  );
  expect((await misstep("report", path, "--out", out)).code).toBe(0);
  const html = readFileSync(out, "utf8");
  expect(html.match(/<\/script|<img|<b>/g)).toEqual(["</script", "</script"]);
  expect(html).not.toContain(path.slice(0, path.lastIndexOf("/")));
  const data = JSON.parse(/id="audit">(.*?)<\/script>/.exec(html)![1]);
  expect(data.runs[0].statements[0].cited[0].response).toContain(attack);
  expect((await misstep("report", path, "--out", path)).code).toBe(2);
});
