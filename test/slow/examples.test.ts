import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { query } from "../../src/library";
import { serve } from "../../src/serve/server";
import { packagePath } from "../../src/support/paths";
import { misstep } from "../unit/helpers/cli";
import { fixturePath, jsonl, scratchDir, scratchFile } from "../unit/helpers/files";

// MISSTEP_PYTHON must have the wheel and .ci/examples.txt installed, as .ci/run sees to.
const { MISSTEP_PYTHON: program } = process.env;
const python = async (args: string[], env = {}) =>
  (
    await promisify(execFile)(program!, args, {
      cwd: packagePath(),
      env: { ...process.env, ...env },
      maxBuffer: 2 ** 26,
    })
  ).stdout;

describe.skipIf(!program)("the Python package", () => {
  it("passes its own tests", async () => {
    expect(await python(["-m", "pytest", "--quiet", "python/tests"])).toMatch(/\d+ passed/);
  });

  it("grades and queries in its example", async () => {
    expect(await python(["examples/grade.py", fixturePath("runs", "trl-two-rewards")])).toMatch(
      /'correct': True[^]*correct\.mean[^]* 15 +0\.625 +2\.609/,
    );
  });

  it("gives verl its reward function", async () => {
    const script =
      "import runpy; score = runpy.run_path('examples/verl_reward.py')['compute_score'];" +
      "print(score(data_source='gsm8k', solution_str='#### 2', ground_truth='2')['score'])";
    expect(Number(await python(["-c", script]))).toBe(1);
  });

  it("gives on two Ray workers what one process gives", async () => {
    const model = join(scratchDir(), "prm");
    await misstep(
      "model",
      "import",
      fixturePath("models", "qwen-prm"),
      "--out",
      model,
      "--precision",
      "fp32",
    );
    const { url, close } = await serve({ port: 0, model: { model } }, () => undefined);
    onTestFinished(close);
    const rows = Array.from({ length: 96 }, (_, id) => ({
      id,
      problem: `What is ${id} + 7?`,
      response: `We add.\n\nSo \\boxed{${id + 7 + (id % 3)}}.`,
      gold: String(id + 7),
    }));
    const [path, out] = [scratchFile("rows.jsonl", jsonl(rows)), join(scratchDir(), "out")];
    await python(["examples/ray_data.py", path, url, out], {
      RAY_ADDRESS: "local",
      RAY_USAGE_STATS_ENABLED: "0",
      RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER: "0",
    });
    const alone = (await misstep("score", path, "--model", model, "--json")).lines();
    const read = { answerKey: "gold", correctKey: "none" };
    const found = await query(out, {
      ...read,
      select: ["id", "fields.correct", "fields.score"],
      orderBy: ["id"],
      onNotice() {},
    });
    expect(found.map((line) => [line["fields.correct"], line["fields.score"]])).toEqual(
      alone.map((line) => [line.answer_correct, expect.closeTo(line.score, 4)]),
    );
  });

  it("rewards a real GRPO run, which Misstep then audits", async () => {
    const out = scratchDir();
    await python(["examples/trl_grpo.py", out, "2"]);
    const samples = await query(join(out, "completions"), {
      select: ["reward", "correct", "correct_source", "gold"],
      onNotice() {},
    });
    expect(samples).toHaveLength(16);
    expect(samples.map(({ reward }) => reward)).toEqual(
      samples.map(({ correct }) => Number(correct === true)),
    );
    const [{ runs }] = (await misstep("report", join(out, "completions"), "--json")).lines();
    expect(runs[0].terms).toMatchObject([{ field: "misstep_reward" }]);
    expect(samples.every(({ gold }) => gold !== null)).toBe(true);
  });
});
