import { readFileSync } from "node:fs";
import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import { Decoder } from "../../src/models/decoder/decoder";
import { importModel } from "../../src/models/import/import-model";
import { Drafter } from "../../src/models/language/drafting";
import { resolveModel, type StoredModel } from "../../src/models/store";
import { Tokenizer } from "../../src/models/text/tokenizer";
import { clock } from "./models/clock";
import { shapeNamed, writeRandomCheckpoint } from "./models/random-checkpoint";
import { inScratchFolder, skip } from "./models/workers";

// What drafts from the prompt save a judge. Random weights write nothing of use, so a model of Qwen3-0.6B's shape is
// led through the tokens of real verification chains, as if it had chosen them.

const data = process.env.MISSTEP_DATA ?? skip("MISSTEP_DATA is not set");
const chains: Record<"problem" | "prefix" | "cot", string>[] = JSON.parse(
  readFileSync(join(data, "judge-outputs", "thinkprm-format.json"), "utf8"),
);
const TIMED = { chains: 2, tokens: 200 };

await inScratchFolder(async (folder) => {
  const [checkpoint, model] = [join(folder, "checkpoint"), join(folder, "model")];
  await writeRandomCheckpoint(checkpoint, shapeNamed("0.6B"), "language");
  await importModel({ source: checkpoint, out: model, family: "language" }, {});
  const tokenizer = await Tokenizer.load(model);
  const decoder = await Decoder.open(
    (await resolveModel(model)) as StoredModel<"prm" | "language">,
    "logits",
    "cpu",
    {},
  );
  const cases = chains.map(({ problem, prefix, cot }) => ({
    prompt: tokenizer.encode(`${problem}\n\n${prefix}\n\n`),
    // These tags are that data set's own addition.
    reply: tokenizer.encode(cot.replace(/<confidence>.*?<\/confidence>/g, "")),
  }));

  /** The seconds that the reply takes, without the prompt. */
  async function follow(drafter: Drafter, prompt: number[], reply: number[]): Promise<number> {
    const tokens = [...prompt];
    await drafter.logitsAfter(tokens);
    const start = clock();
    for (const token of reply) {
      tokens.push(token);
      await drafter.logitsAfter(tokens);
    }
    return clock() - start;
  }

  let [runs, written] = [0, 0];
  const countRun = async (_: number[], positions: number[]): Promise<Float32Array[]> => {
    runs++;
    return positions.map(() => new Float32Array(0));
  };
  for (const { prompt, reply } of cases) {
    await follow(new Drafter(countRun, Infinity), prompt, reply);
    written += reply.length + 1;
  }
  const seconds = [0, 0];
  let timed = 0;
  for (const { prompt, reply } of cases.slice(0, TIMED.chains)) {
    const start = reply.slice(0, TIMED.tokens);
    timed += start.length;
    for (const [index, limit] of [Infinity, 0].entries())
      seconds[index] += await decoder.use({}, (read) => follow(new Drafter(read, limit), prompt, start));
  }
  await decoder.dispose();
  printTable([
    ["", "Drafting", "Not", "Ratio"],
    [`Runs for ${cases.length} replies`, String(runs), String(written), `${(written / runs).toFixed(2)}×`],
    [
      `Tokens/s over ${timed} of their tokens`,
      ...seconds.map((each) => (timed / each).toFixed(1)),
      `${(seconds[1] / seconds[0]).toFixed(2)}×`,
    ],
  ]);
});
