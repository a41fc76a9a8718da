import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { startChatServer } from "../unit/helpers/chat-server";
import { jsonl } from "../unit/helpers/files";
import { digestOfInputs, inputsOf, publicSolutions } from "../unit/release/features";
import { commandsIn, fieldsOf, flagsIn, JSON_RUNS, SCRIPT } from "../unit/release/runs";
import { tellingRows } from "../unit/train/rows";
import { pinnedTexts } from "./pinned-texts";

// Has a built checkout of a release make one of each stored file, and records its interface.
//   MISSTEP_DATA=DATA npx tsx test/reference/pin-release.ts CHECKOUT test/fixtures/releases/VERSION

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
async function jsonOf(line: string) {
  let printed = "";
  for (const command of line.split(" && ")) printed = await misstep(`${command} --json`);
  return printed
    .trim()
    .split("\n")
    .map((text) => JSON.parse(text));
}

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
const run = (found: string) => ({
  messages: [
    { role: "user", content: "Is it raining in Oslo?" },
    {
      role: "assistant",
      content: "I will look.",
      tool_calls: [
        { id: "1", type: "function", function: { name: "weather", arguments: '{"city":"Oslo"}' } },
      ],
    },
    { role: "tool", tool_call_id: "1", content: found },
    { role: "assistant", content: "It is raining." },
  ],
});
const rollout = (step: number, factor: number, answer: number) => ({
  step,
  input: `What is ${factor} × 7?`,
  output: `We multiply.\n\n${factor} × 7 = ${answer}\n\nSo \\boxed{${answer}}.`,
  gts: String(factor * 7),
  score: Number(answer === factor * 7),
});
const FILES = {
  "runs.jsonl": jsonl([run("rain"), run("Error: no such city")]),
  "odd.jsonl": jsonl([{ a: { x: "What is 2 + 2?" }, b: "We add.\n2 + 2 = 5", c: "4", note: "unread" }]),
  "trace.jsonl": jsonl([
    {
      problem: "What is 17 × 24?",
      solution: `<think>\n${[
        "Okay, 17 × 24 = 418. So the answer is 418.",
        "Wait, that is wrong: 17 × 24 = 408.",
        ...long,
        "So the answer is 408.",
      ].join("\n\n")}\n</think>\n\nThe answer is \\boxed{408}.`,
      answer: "408",
    },
  ]),
  "rollouts.jsonl": jsonl(
    [1, 2].flatMap((step) => [42, 42, 41 + step, 48].map((answer) => rollout(step, 6, answer))),
  ),
  "before.jsonl": jsonl([rollout(1, 6, 42), rollout(1, 8, 54)]),
  "after.jsonl": jsonl([rollout(2, 6, 48), rollout(2, 8, 56)]),
  "team.jsonl": jsonl([{ problem: "What is 5 + 8?", steps: ["We add.", "5 + 8 = 12"] }]),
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
const [{ openDataset }, { LabelLog }, { placeOf }, { solutionOf }, { readBuiltin }, { readerFor }] =
  await Promise.all(
    [
      "datasets/open.ts",
      "labels/log.ts",
      "labels/lookup.ts",
      "solution/problem.ts",
      "scoring/builtin/model-files.ts",
      "scoring/builtin/reader.ts",
    ].map(source),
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
    await (await LabelLog.open(file)).labelSteps(solutionOf(example, all), changes, author, place);
  }
}
await label("rows.jsonl", 0, -1, 2);
await label("rows.jsonl", 1, 1);
await label("pictures.jsonl", 0, 1);
await label("pictures.jsonl", 1, -1);
await label("chats.jsonl", 1, -1);
for (const file of ["long.jsonl", "templated.jsonl", "thinking.jsonl"]) await label(file, 0, -1);
await label("sheet.md", 0, 1);
await label("sheet.md", 1, -1);
await label("runs.jsonl", 0, 1);
await label("runs.jsonl", 1, -1);
const shared = JSON.parse(FILES["team.jsonl"]);
const mark = { step: 1, label: -1, note: "Off by one.", correction: "5 + 8 = 13" };
await (await LabelLog.open("team.jsonl")).labelSteps(shared, [{ step: 0, label: 1 }, mark], author, "0");
await (
  await LabelLog.open("team.jsonl.colleague.labels.jsonl")
).labelSteps(shared, [{ step: 0, label: 0 }], { ...author, labeller: "colleague" }, "0");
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
  "inspect odd.jsonl --prompt-key a.x --response-key b --answer-key c --split-by lines --save",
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
const commands = commandsIn(await misstep("--help"));
for (const command of commands) {
  const help = await misstep(`${command} --help`);
  pinned.flags[command] = flagsIn(help);
  commands.push(...commandsIn(help).map((name) => `${command} ${name}`));
}
for (const line of JSON_RUNS) pinned.fields[line] = fieldsOf(await jsonOf(line));
for (const model of ["imported", "adapted", "head"])
  pinned.scores[model] = (await jsonOf(`score rows.jsonl --model ./${model}`)).map(({ steps }) =>
    steps.map(({ score }) => score),
  );
writeFileSync("interface.json", `${JSON.stringify(pinned, null, 1)}\n`);
await server.close();

// What each release's trained model is shown, so that no later change shifts its scores unnoticed.
const readers: [string, any][] = [];
for (const release of readdirSync(dirname(folder)))
  readers.push([release, readerFor(await readBuiltin(join(dirname(folder), release, "adapted")))]);
const byRelease = (work: (read: any) => unknown) =>
  Object.fromEntries(readers.map(([release, read]) => [release, work(read)]));
const features = (await pinnedTexts(checkout)).map((solution) => ({
  solution,
  inputs: byRelease((read) => inputsOf(read(solution))),
}));
writeFileSync("features.jsonl.gz", gzipSync(jsonl(features), { level: 9 }));
const digests = byRelease((read) =>
  Object.fromEntries(
    publicSolutions().map(([file, solutions]) => [
      file,
      solutions.map((solution) => digestOfInputs(read(solution))).join(" "),
    ]),
  ),
);
writeFileSync("public-features.json", `${JSON.stringify(digests, null, 1)}\n`);
