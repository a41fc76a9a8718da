import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { gradeAnswer } from "../../../src/checks/grade";
import { extractAnswer } from "../../../src/solution/answer";

// The least that it takes to know which samples are correct: the peer of a first query.
let correct = 0;
for await (const line of createInterface(createReadStream(process.argv[2]))) {
  const { problem, response, answer } = JSON.parse(line);
  const found = extractAnswer(response, problem);
  if (found && gradeAnswer(found.text, answer, { problem, steps: [response] })) correct++;
}
console.log(correct);
