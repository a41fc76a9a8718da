import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { evaluate, nearlyEqual } from "../../src/checks/math/evaluate";
import { lex } from "../../src/checks/math/lex";
import { parse } from "../../src/checks/math/parse";
import { printTable } from "../../src/cli/output";
import { dataFolder, readDevQuarter } from "../train-builtin/public-data";

// Our evaluator against the Cortex Compute Engine, on every LaTeX equality between numbers in the dev quarter.
// Neither has the checks' guards here: both read two sides and compare them within 1%.
const data = dataFolder();
if (!data) process.exit(0);
if (!process.env.COMPUTE_ENGINE) {
  console.log("Skipped: set COMPUTE_ENGINE to a folder where @cortex-js/compute-engine is installed.");
  process.exit(0);
}

const FORMULA = /\\\[([^]+?)\\\]|\\\((.+?)\\\)|\$\$?([^$]+)\$/g;
const isNumeric = (side: string): boolean =>
  /\d/.test(side) && !/[a-z&]/i.test(side.replace(/\\[a-z]+/gi, ""));

const claims = readDevQuarter(data).flatMap(({ steps, label }) =>
  steps.slice(0, label < 0 ? undefined : label + 1).flatMap((step, at) =>
    [...step.matchAll(FORMULA)].flatMap((match) => {
      const sides = (match[1] ?? match[2] ?? match[3]).replace(/[\s.,]+$/, "").split("=");
      const pairs = sides.slice(1).map((side, before) => [sides[before], side]);
      return pairs
        .filter((pair) => pair.every(isNumeric))
        .map((pair) => ({ pair, isFirstError: at === label }));
    }),
  ),
);

const loading = performance.now();
const entry = createRequire(join(process.env.COMPUTE_ENGINE, "package.json")).resolve(
  "@cortex-js/compute-engine",
);
const library = await import(pathToFileURL(entry).href);
const engine = new (library.ComputeEngine ?? library.default.ComputeEngine)();
console.log(
  `${claims.length} equalities. The Compute Engine took ${Math.round(performance.now() - loading)} ms to load.`,
);

const evaluators: Record<string, (latex: string) => number> = {
  Misstep(latex) {
    const expression = parse(lex(latex, true));
    return expression ? evaluate(expression) : NaN;
  },
  "Compute Engine"(latex) {
    try {
      return engine.parse(latex).N().re;
    } catch {
      return NaN;
    }
  },
};

const rows = Object.entries(evaluators).map(([name, valueOf]) => {
  const start = process.cpuUsage();
  const valued = claims.map(({ pair, isFirstError }) => ({ values: pair.map(valueOf), isFirstError }));
  const seconds = process.cpuUsage(start).user / 1e6;
  const read = valued.filter(({ values }) => values.every(Number.isFinite));
  const alarms = read.filter(({ values: [a, b] }) => !nearlyEqual(a, b, 0.01));
  const hits = alarms.filter(({ isFirstError }) => isFirstError).length;
  return [name, read.length, hits, alarms.length - hits, Math.round(claims.length / seconds)].map(String);
});
printTable([
  ["Evaluator", "Read", "Alarms in first errors", "Alarms in right steps", "Equalities per CPU second"],
  ...rows,
]);
