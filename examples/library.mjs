// Grades, rates and queries from JavaScript: node examples/library.mjs
import { grade, openDataset, rate } from "misstep";

const problem = "What is 17 × 24?";
console.log(await grade({ problem, response: "17 × 24 = 408, so the answer is 408.", gold: "408" }));

const { steps } = await rate({ problem, response: "17 × 24 = 418.\n\nThe answer is 418." });
console.log(steps[0].findings[0].message);

const rows = [408, 418, 408].map((answer) => ({ problem, response: `It is \\boxed{${answer}}.`, gold: "408" }));
const dataset = await openDataset(rows);
console.log(await dataset.query({ where: "not correct", select: ["answer"] }));
