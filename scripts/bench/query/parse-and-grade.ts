import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { extractAnswer, gradeAnswer } from "../../../src/answers";
import { openDataset } from "../../../src/datasets/open";

// The peers of a first query: grading every reply, after Misstep's reader or after a bare JSON.parse.
const [path, parser] = process.argv.slice(2);
let correct = 0;

function grade(problem: string, response: string, gold: string): void {
  const found = extractAnswer(response, problem);
  if (found && gradeAnswer(found.text, gold, { problem, steps: [response] })) correct++;
}

if (parser === "reader") {
  for await (const row of (await openDataset(path)).rows({}))
    if ("example" in row) grade(row.example.problem, row.example.attempts[0].text, row.example.goldAnswer!);
} else {
  for await (const line of createInterface(createReadStream(path))) {
    const { problem, response, answer } = JSON.parse(line);
    grade(problem, response, answer);
  }
}
console.log(correct);
