import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { startChatServer } from "../unit/helpers/chat-server";
import { jsonl } from "../unit/helpers/files";
import { fieldsOf, flagsIn, JSON_RUNS, SCRIPT } from "../unit/release/runs";
import { tellingRows } from "../unit/train/rows";

// Has a built checkout of a release make one of each stored file, and records its interface.
//   npx tsx test/reference/pin-release.ts CHECKOUT test/fixtures/releases/VERSION

const [checkout, folder] = process.argv.slice(2).map((path) => resolve(path));
const scratch = mkdtempSync(join(tmpdir(), "misstep-pin-"));
const server = await startChatServer(SCRIPT);
const checkpoint = join(checkout, "test", "fixtures", "models", "qwen-prm");
mkdirSync(folder, { recursive: true });
process.chdir(folder);

async function misstep(line: string) {
  const words = line
    .replace("SERVER", server.url)
    .replace("CHECKPOINT", checkpoint)
    .replace("NEW", scratch)
    .split(" ");
  const env = { ...process.env, MISSTEP_HOME: scratch };
  return (await promisify(execFile)(process.execPath, [join(checkout, "dist", "cli.js"), ...words], { env }))
    .stdout;
}
const jsonOf = async (line: string) =>
  (await misstep(`${line} --json`))
    .trim()
    .split("\n")
    .map((text) => JSON.parse(text));

const long = Array.from(
  { length: 40 },
  (_, at) => `Turn ${at}: ${"we weigh the cases once more, ".repeat(8)}and go on.`,
);
const chat = (first: string) => [
  { role: "user", content: first },
  { role: "assistant", content: "It is 4." },
  { role: "user", content: "Are you sure?" },
  { role: "assistant", content: "Yes.\n\nIt is 4." },
];
const FILES = {
  "rows.jsonl": jsonl([
    {
      id: "slip",
      problem: "What is 17 × 24?",
      steps: ["We multiply.", "17 × 24 = 418", "So \\boxed{418}."],
      answer: "408",
    },
    {
      id: "sound",
      problem: "What is 24 × 17?",
      steps: ["We multiply.", "24 × 17 = 408", "So \\boxed{408}."],
      answer: "408",
    },
  ]),
  "long.jsonl": jsonl([{ problem: "Think at length.", steps: long }]),
  "pairs.jsonl": jsonl([{ prompt: "Which?", chosen: "A good one.", rejected: "A poor one." }]),
  "pictures.jsonl": jsonl(
    ["a", "b", "c"].map((name) => ({ problem: "Find x.", image: `${name}.png`, steps: ["x = 3"] })),
  ),
  "chats.jsonl": jsonl(["What is 2 + 2?", "What is 2 + 3?"].map((first) => ({ messages: chat(first) }))),
  "templated.jsonl": jsonl([
    {
      input: "<|im_start|>user\nWhat is 6 × 7?<|im_end|>\n<|im_start|>assistant\n",
      output: "We multiply six by seven.\n\n6 × 7 = 43",
    },
  ]),
  "thinking.jsonl": jsonl([
    {
      question: "What is 6 × 8?",
      reasoning_content: "Let me see.\n\n6 × 8 = 46",
      response: "The answer is \\boxed{46}.",
    },
  ]),
  "sheet.md":
    "## Problem 1\nWhat is 1 + 1?\n\n**Solution.** 1 + 1 = 2.\n\n## Problem 2\nWhat is 9 - 2?\n\n**Solution.** Take two from nine.\n\nSo 9 - 2 = 6.\n",
  "training.jsonl": jsonl(tellingRows(80)),
};
for (const [name, content] of Object.entries(FILES)) writeFileSync(name, content);

const source = (path: string) => import(join(checkout, "src", path));
const [{ openDataset }, { LabelLog }, { placeOf }] = await Promise.all(
  ["datasets/open.ts", "labels/log.ts", "labels/lookup.ts"].map(source),
);
const author = { labeller: "tester", origin: "person" };
/** Labels a row as the editor does: good up to its last step, which gets `last`. */
async function label(file: string, row: number, last: number, steps?: number) {
  const dataset = await openDataset(file);
  for await (const { example, row: at } of dataset.rows({})) {
    if (at !== row) continue;
    const all = example.attempts[0].steps;
    const changes = all
      .slice(0, steps)
      .map((_, step, own) => ({ step, label: step === own.length - 1 ? last : 1 }));
    const place = dataset.isDocument ? "document" : placeOf(example, row, 0);
    await (
      await LabelLog.open(file)
    ).labelSteps({ problem: example.problem, steps: all }, changes, author, place);
  }
}
await label("rows.jsonl", 0, -1, 2);
await label("rows.jsonl", 1, 1);
await label("pictures.jsonl", 0, 1);
await label("pictures.jsonl", 1, -1);
await label("chats.jsonl", 1, -1);
for (const file of ["long.jsonl", "templated.jsonl", "thinking.jsonl", "sheet.md"]) await label(file, 0, -1);
const pairs = await LabelLog.open("pairs.jsonl");
await pairs.state(
  { kind: "preference", verdict: "B", problem: "Which?", responses: ["A good one.", "A poor one."] },
  author,
);
await (
  await LabelLog.open("training.jsonl")
).state({ kind: "flag", flagged: true, problem: "Find $x$ in case 0.0." }, author);

for (const line of [
  "model import CHECKPOINT --out imported --precision int8",
  "train training.jsonl --out adapted",
  "train training.jsonl --model ./imported --out head",
  "bundle training.jsonl --recipe prm --out bundle",
  "score rows.jsonl --model ./imported",
  "score rows.jsonl",
  "judge rows.jsonl --judge SERVER",
  "search rows.jsonl --generator SERVER --samples 3",
  "search rows.jsonl --generator SERVER --width 2",
  "rollout rows.jsonl --generator SERVER --rollouts 2",
])
  await misstep(line);
// The manifest names the folder that it came from, which is this machine's business.
const manifest = join("imported", "misstep-model.json");
writeFileSync(manifest, readFileSync(manifest, "utf8").replace(checkpoint, "qwen-prm"));

const { contributes } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
const pinned = {
  commands: contributes.commands.map(({ command }) => command),
  settings: Object.fromEntries(
    contributes.configuration
      .flatMap(({ properties }) => Object.entries(properties))
      .map(([name, { type, enum: choices }]) => [name, { type, choices }]),
  ),
  flags: {},
  fields: {},
  scores: {},
};
for (const command of "score,export,model import,model list,judge,evaluate,best-of-n,search,rollout,train,bundle".split(
  ",",
))
  pinned.flags[command] = flagsIn(await misstep(`${command} --help`));
for (const line of JSON_RUNS) pinned.fields[line] = fieldsOf(await jsonOf(line));
for (const model of ["imported", "adapted", "head"])
  pinned.scores[model] = (await jsonOf(`score rows.jsonl --model ./${model}`)).map(({ steps }) =>
    steps.map(({ score }) => score),
  );
writeFileSync("interface.json", `${JSON.stringify(pinned, null, 1)}\n`);
await server.close();
