import { join } from "node:path";
import { expect, it } from "vitest";
import { COLOURS, PROBLEM, squareOf, stepsFor } from "../../scripts/prove-loop/coloured-squares";
import { decodeImage } from "../../src/models/images/decode";
import { seededRandom, shuffled } from "../../src/support/random";
import { misstep } from "../unit/helpers/cli";
import { jsonl, scratchDir, scratchFile } from "../unit/helpers/files";
import { scriptedServer } from "../unit/helpers/scripted-model";
import { chatModel } from "../unit/models/vision-fixtures";

const folder = scratchDir();
const random = seededRandom(1);
const anyOf = <T>(items: T[], draw = random()) => items[Math.floor(draw * items.length)];

function problems(name: string, length: number) {
  return Array.from({ length }, (_, at) => {
    const [answer, image] = [COLOURS[at % COLOURS.length], `${name}/${at}.png`];
    scratchFile(image, squareOf(answer, random), folder);
    return { problem: PROBLEM, image, answer };
  });
}

/** Half of the solutions are right. */
const solved = (rows: ReturnType<typeof problems>) =>
  rows.map((row, at) => {
    const claim = at % 2 ? row.answer : anyOf(COLOURS.filter((colour) => colour !== row.answer));
    return { ...row, steps: stepsFor(claim), isRight: claim === row.answer };
  });
const labelled = (rows: ReturnType<typeof solved>, isHonest: boolean) =>
  rows.map(({ problem, image, steps, isRight }) => ({
    prompt: problem,
    image,
    completions: steps,
    labels: steps.map(() => isRight === isHonest),
  }));
const file = (name: string, rows: object[]) => scratchFile(`${name}.jsonl`, jsonl(rows), folder);

function withPicturesShuffled<Row extends { image?: string; images?: string[] }>(rows: Row[]) {
  const others = shuffled(rows, random);
  return rows.map((row, at) => ({ ...row, image: others[at].image, images: others[at].images }));
}

/** The colour at the middle of the picture that a chat request holds; undefined without one. */
async function colourIn(messages: any[]) {
  const url = messages.flatMap(({ content }) => content).find((part) => part.image_url)?.image_url.url;
  if (!url) return undefined;
  const { pixels, width } = await decodeImage(Buffer.from(url.split(",")[1], "base64"));
  const middle = [...pixels.subarray((3 * width * (width + 1)) / 2).subarray(0, 3)];
  return COLOURS[middle.indexOf(Math.max(...middle))];
}

async function run(...args: string[]) {
  const { code, stderr, lines } = await misstep(...args, "--json");
  expect(code, stderr).toBe(0);
  return lines();
}

it("runs DreamPRM's method on pictures, and fails when they are shuffled", { timeout: 240_000 }, async () => {
  // It keeps to a colour once one is named. Otherwise it looks at the picture that it was sent, or half the time guesses.
  const { url } = await scriptedServer({
    kind: "vllm",
    async reply({ messages, prefill, seed }) {
      const named = COLOURS.find((colour) => prefill.includes(colour));
      if (named) return stepsFor(named)[1];
      const [draw, seen] = [seededRandom(seed!), await colourIn(messages)];
      if (!seen) return "I see no picture.";
      return stepsFor(draw() < 0.15 ? seen : anyOf(COLOURS, draw())).join("\n\n");
    },
  });
  const base = await chatModel("qwen2-vl");

  const solutions = solved(problems("train", 120));
  const rolled = file(
    "rolled",
    solutions.map(({ isRight, ...row }) => row),
  );
  const rollouts = await run("rollout", rolled, "--generator", url, "--rollouts", "6");
  const decided = rollouts.filter(({ first_error }) => first_error != null);
  expect(decided.length).toBeGreaterThan(110);
  expect(decided.filter(({ row, first_error }) => (first_error === -1) !== solutions[row].isRight)).toEqual(
    [],
  );

  const lying = file("lying", labelled(solved(problems("lying", 60)), false));
  const meta = file("meta", labelled(solved(problems("meta", 30)), true));
  const prm = join(scratchDir(), "prm");
  const [card] = await run(
    "train",
    rolled,
    lying,
    "--model",
    base,
    "--meta",
    meta,
    "--out",
    prm,
    "--device",
    "cpu",
  );
  expect(card.domain_weights["lying.jsonl"]).toBeLessThan(card.domain_weights["rolled.jsonl"] / 3);

  const asked = file("asked", problems("test", 45));
  const pool = (await run("search", asked, "--generator", url, "--samples", "8")).filter(
    (line) => line.candidates,
  );
  const accuracyOf = async (name: string, model: string, rows: any[]) => {
    const samples = rows.map(({ problem, images, gold, candidates }) => ({
      problem,
      images,
      gold,
      candidates: candidates.map(({ text }: any) => ({ text })),
    }));
    const [report] = await run(
      "best-of-n",
      file(name, samples),
      "--model",
      model,
      "--device",
      "cpu",
      "--subsets",
      "50",
    );
    return report.curve.at(-1);
  };
  const [seeing, misled] = [
    await accuracyOf("pool", prm, pool),
    await accuracyOf("shuffled", prm, withPicturesShuffled(pool)),
  ];

  const blind = join(scratchDir(), "blind");
  await run(
    "train",
    file("mixed", withPicturesShuffled(labelled(solutions, true))),
    "--model",
    base,
    "--out",
    blind,
    "--device",
    "cpu",
  );
  const untaught = await accuracyOf("pool", blind, pool);
  expect(seeing.best_of_n).toBeGreaterThan(Math.max(0.9, seeing.vote + 0.2));
  // Chance is a third, or a little more, since the generator's samples lean towards the truth.
  expect(Math.max(misled.best_of_n, untaught.best_of_n)).toBeLessThan(0.55);
});
