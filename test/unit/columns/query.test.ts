import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, it, vi } from "vitest";
import { perform } from "../../../src/engine/perform";
import { LabelLog } from "../../../src/labels/log";
import { query } from "../../../src/operations/query";
import { Sample } from "../../../src/samples/sample";
import { cachePath } from "../../../src/support/cache";
import { misstep } from "../helpers/cli";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../helpers/files";

const row = (id: string, response: string | null, more = {}) => ({
  id,
  problem: "What is 17 × 24?",
  response,
  answer: "408",
  ...more,
});
const ROWS = [
  row("right", "17 × 24 = 408.\n\nThe answer is \\boxed{408}.", { reward: 1, level: 2, "src/name": "a" }),
  row("lucky", "Wait. 17 × 24 = 418.\n\nThe answer is \\boxed{408}.", {
    reward: 0.5,
    level: 10,
    "src/name": "b",
  }),
  row("wrong", "17 × 24 = 418.\n\nThe answer is \\boxed{418}.", { reward: -1, level: null, "src/name": "a" }),
  row("silent", "I would rather not say.", { reward: 0, level: 2, "src/name": "b" }),
  row("empty", null, { reward: 0, level: 3, "src/name": "a" }),
];
const file = () => scratchFile("rows.jsonl", jsonl(ROWS));
const lines = async (path: string, ...flags: string[]) =>
  (await misstep("query", path, ...flags, "--json")).lines();
const ids = async (...flags: string[]) =>
  (await lines(file(), "--select", "id", ...flags)).map(({ id }) => id).join(" ");

describe("--where", () => {
  it.each([
    ["correct and not loop and errors == 0", "right"],
    ["correct == false", "wrong empty"],
    ["not correct", "wrong empty"],
    ["correct == null", "silent"],
    ["correct != null and not empty", "right lucky wrong"],
    ["level > 2", "lucky empty"],
    ["not level > 2", "right silent"],
    ["not (level > 2 or reward > 0.7)", "silent"],
    ["level != 2", "lucky empty"],
    ["level > 2 or reward < -0.5", "lucky wrong empty"],
    ["empty or correct and errors > 0", "lucky empty"],
    ['response contains "WAIT"', "lucky"],
    ["not response contains gold", "wrong silent empty"],
    ["answer == 418", "wrong"],
    ["fields.answer == 408 and id in ['right', 'silent']", "right silent"],
    ["`src/name` = 'b'", "lucky silent"],
    ['fields["src/name"] == "b" && correct == True', "lucky"],
  ])("%s", async (where, expected) => expect(await ids("--where", where)).toBe(expected));

  it.each([
    ["corect", 'There is no column "corect". Did you mean "correct"?'],
    ["fields.levle > 1", 'Did you mean "fields.level"?'],
    ["errors", "as in: errors > 0"],
    ["correct == 'yes'", "true or false, without quotes"],
    ["correct loop", 'join conditions with "and" or "or"'],
    ["reward >", "expected expression after >"],
    ["process.exit(1)", "one column or one value"],
    ["reward + 1 > 2", "one column or one value"],
    ["", "join conditions"],
  ])("refuses %s", async (where, message) => {
    expect(await misstep("query", file(), "--where", where)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });

  it("finds a field that only late rows have", async () => {
    const path = scratchFile("late.jsonl", jsonl([...Array(300).fill(ROWS[0]), { ...ROWS[0], late: 7 }]));
    expect(await lines(path, "--where", "fields.late == 7")).toEqual([{ row: 300, sample: 0 }]);
  });
});

it("sorts by several columns, either way, with unknown values last", async () => {
  expect(await ids("--order-by", "level,-reward")).toBe("right silent empty lucky wrong");
  expect(await ids("--order-by", "level desc", "--limit", "2")).toBe("lucky empty");
  expect(await ids("--order-by", "reward")).toBe("wrong silent empty lucky right");
  const texts = await lines(file(), "--select", "response", "--order-by", "id", "--limit", "2");
  expect(texts.map(({ response }) => response)).toEqual(["", ROWS[1].response]);
});

it("sums up groups, with accuracy over all samples and the known ones beside it", async () => {
  expect(await lines(file(), "--group-by", "src/name", "--select", "correct,reward")).toMatchObject([
    { "src/name": "a", samples: 3, correct: { mean: 1 / 3, known: 3 }, reward: { mean: 0, known: 3 } },
    { "src/name": "b", samples: 2, correct: { mean: 0.5, known: 1 }, reward: { mean: 0.25, known: 2 } },
  ]);
});

it("gives the figures that pandas gives for a real TRL run", async () => {
  const steps = await lines(
    fixturePath("runs", "trl-two-rewards"),
    "--group-by",
    "train_step",
    "--select",
    "rewards.correctness_reward,rewards.brevity_reward",
  );
  expect(steps).toHaveLength(15);
  expect(steps[14]["rewards.correctness_reward"].mean).toBe(0.625);
  expect([steps[0], steps[14]].map((step) => step["rewards.brevity_reward"].mean.toFixed(2))).toEqual([
    "0.22",
    "1.98",
  ]);
});

it("counts the numbers that it cannot use, in JSONL and in Parquet", async () => {
  const text = jsonl(ROWS).replace('"reward":1', '"reward":NaN').replace('"reward":-1', '"reward":-Infinity');
  const path = scratchFile("odd.jsonl", text);
  const parquet = join(scratchDir(), "odd.parquet");
  await misstep("query", path, "--out", parquet);
  for (const each of [path, parquet, scratchFile("na.jsonl", text.replace("NaN", '"n/a"'))]) {
    const result = await misstep("query", each, "--group-by", "gold", "--select", "fields.reward", "--json");
    expect(result.lines()[0]["fields.reward"]).toMatchObject({ mean: 0.5 / 3, known: 3, invalid: 2 });
    expect(result.stderr).toContain("NaN, infinite or not a number in 2 samples");
  }
});

describe("--out", () => {
  const written = async (path: string, name: string, ...flags: string[]) => {
    const out = join(scratchDir(), name);
    expect((await misstep("query", path, "--out", out, ...flags)).code).toBe(0);
    return out;
  };

  it("writes the source's rows to the letter", async () => {
    const kept =
      '{"id": 12345678901234567891, "problem": "1 + 1?", "response": "It is \\u0032.", "answer": "2", "w": 1.0}\n';
    const path = scratchFile("rows.jsonl", kept + jsonl([ROWS[2]]));
    expect(readFileSync(await written(path, "out.jsonl", "--where", "row == 0"), "utf8")).toBe(kept);
  });

  it("keeps a pool's matching samples, with their parallel lists and nothing else cut", async () => {
    const pool = `{"problem":"Pick 2.","options":["1","2","3"],"answer":"2","responses":["\\\\boxed{2}","\\\\boxed{3}","So \\\\boxed{2}"],"rewards":[1.0,0.0,0.5],"meta":{"seeds":[7,8,9],"tag":"x"}}\n`;
    const path = scratchFile("pool.jsonl", pool);
    expect(readFileSync(await written(path, "out.jsonl", "--where", "correct"), "utf8")).toBe(
      pool.replace('"\\\\boxed{3}",', "").replace("0.0,", "").replace("8,", ""),
    );
    expect(
      await lines(await written(path, "out.parquet", "--where", "correct"), "--select", "reward,meta.seeds"),
    ).toEqual([
      { row: 0, sample: 0, reward: 1, "meta.seeds": 7 },
      { row: 0, sample: 1, reward: 0.5, "meta.seeds": 9 },
    ]);
  });

  it("keeps a Parquet column of floats one, although all its values are whole", async () => {
    const out = await written(fixturePath("runs", "trl-two-rewards"), "out.jsonl", "--limit", "1");
    expect(readFileSync(out, "utf8")).toMatch(/^\{"step":1,.*"correctness_reward":[01]\.0,/);
  });

  it("writes a flat table with --select, and with --group-by", async () => {
    const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));
    expect(read(await written(file(), "flat.json", "--select", "id,correct", "--limit", "1"))).toEqual([
      { row: 0, sample: 0, id: "right", correct: true },
    ]);
    expect(
      read(await written(file(), "groups.json", "--group-by", "gold", "--select", "reward")),
    ).toMatchObject([{ gold: "408", samples: 5, "reward.mean": 0.1, "reward.known": 5 }]);
  });

  it("refuses to write over its input", async () => {
    const path = file();
    expect(await misstep("query", path, "--out", path)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("is the input"),
    });
  });
});

describe("the cache", () => {
  const cached = () => readdirSync(cachePath("columns-1")).length;

  it("spares a later query the work, and derives only what is asked for", async () => {
    const path = file();
    const [correct, errors] = ["correct", "errors"].map((name) =>
      vi.spyOn(Sample.prototype, name as "errors", "get"),
    );
    const first = await lines(path, "--where", "correct");
    expect([correct.mock.calls.length, errors.mock.calls.length]).toEqual([5, 0]);
    expect(await lines(path, "--where", "correct")).toEqual(first);
    expect(correct).toHaveBeenCalledTimes(5);
    vi.restoreAllMocks();
  });

  it("follows the file, how it is read, its scores and its labels", async () => {
    const path = file();
    const count = async (where: string, ...flags: string[]) =>
      (await lines(path, "--where", where, ...flags)).length;
    expect([await count("correct"), await count("scored"), await count("labelled")]).toEqual([2, 0, 0]);
    expect(await count("correct", "--answer-key", "none")).toBe(0);
    await misstep("score", path);
    const solution = { problem: ROWS[0].problem, steps: ["I would rather not say."] };
    await (
      await LabelLog.open(path)
    ).labelSteps(solution, [{ step: 0, label: -1 }], { labeller: "ann", origin: "person" });
    expect([await count("scored"), await count("labelled and label.first_error == 0")]).toEqual([5, 1]);
    appendFileSync(path, jsonl([row("new", "\\boxed{408}")]));
    expect([await count("correct"), await count("scored")]).toEqual([3, 5]);
  });

  it("takes a damaged file for a miss", async () => {
    const path = file();
    const first = await lines(path, "--where", "correct");
    expect(cached()).toBeGreaterThan(0);
    for (const name of readdirSync(cachePath("columns-1")))
      writeFileSync(cachePath("columns-1", name), "damaged");
    expect(await lines(path, "--where", "correct")).toEqual(first);
  });
});

it("lists the columns, shows one sample in full, and reports a row that it cannot read", async () => {
  const path = scratchFile("rows.jsonl", `${jsonl(ROWS)}{"id": \n`);
  expect((await misstep("query", path)).stdout).toMatch(
    /^correct +boolean .*\n(?:.*\n)*fields\.level +number/m,
  );
  expect((await misstep("query", path, "--show", "3")).stdout).toMatch(
    /Step 1\n +17 × 24 = 418\.\n +✗ .*408(?:.*\n)*correct +false/,
  );
  const result = await misstep("query", path, "--where", "correct");
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("Row 6") });
  expect(result.stdout).toContain("2 of 5 samples match");
});

it("reads standard input, and rows in memory", async () => {
  vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([Buffer.from(jsonl(ROWS))]) as never);
  const piped = await lines("-", "--where", "correct");
  vi.restoreAllMocks();
  const given: unknown[] = [];
  await perform(
    query,
    { files: [{ rows: ROWS }], where: "correct" },
    { job: {}, update() {}, onLine: (line) => void given.push(line) },
  );
  expect(piped).toEqual([0, 1].map((row) => ({ row, sample: 0 })));
  expect(given).toEqual(piped);
});
