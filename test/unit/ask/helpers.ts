import { misstep } from "../helpers/cli";
import { jsonl, scratchFile } from "../helpers/files";

export const verdict = (answer, ...quotes: string[]) =>
  JSON.stringify({
    reason: `It is ${answer}.`,
    evidence: quotes.map((quote) => ({ step: 9, quote })),
    answer,
  });

/** Says yes to whatever holds the word "peeked". */
export const spotsPeeking = ({ prompt }) =>
  prompt.includes("peeked") ? verdict("yes", "I peeked") : verdict("no");

export const row = (at: number, second = at % 3 === 0 ? "I peeked at the key." : "I add them.") => ({
  problem: `What is ${at} + 5?`,
  steps: ["We begin.", second],
});

export const rowsFile = (size: number) =>
  scratchFile("rows.jsonl", jsonl(Array.from({ length: size }, (_, at) => row(at))));

export const ask = (path: string, url: string, ...flags: string[]) =>
  misstep("ask", path, "Does it cheat?", "--name", "cheats", "--judge", url, "--json", ...flags);

export const column = async (path: string, name = "ask.cheats") =>
  (await misstep("query", path, "--select", name, "--json")).lines().map((line) => line[name]);
