import { checkSolution } from "../../src/checks/check-solution";
import { isValidationProblem } from "../../src/datasets/split-by-problem";
import { see } from "../../src/scoring/builtin/features";
import {
  type Distances,
  distancesOf,
  type Scope,
  VOCABULARY_BUCKETS,
  vocabularyOf,
  WEIGHT_UNIT,
} from "../../src/scoring/builtin/scope";
import { profileText } from "../../src/scoring/builtin/text-profile";
import type { Solution } from "../../src/solution/types";
import { grouped } from "../../src/support/grouped";
import { HUMAN_SETS } from "./human-writing";
import { evaluatedProblems, readReferences, readTrainingSet, readWritten } from "./public-data";

/** Mr-Ben is in order of subject. These rows are mathematics, and those well clear of them are science. */
const MR_BEN = { mathematics: [1885, 2795], science: [1870, 2810] };
/** The share of texts that a word is taken to be in before any is seen. A word that is never seen leans to "other". */
const PRIOR = { mathematics: 0.0005, other: 0.002 };
/** The share of each kind of mathematics that may be beyond a limit. */
const BEYOND = 0.01;
/** A solution to a harder problem than any here is longer, and a little code beside the working does no harm. */
const LENGTH_MARGIN = 2;
const LEAST_CODE = 0.15;
const FOLDS = 4;

/** One solution to each problem, so that no problem's words count many times. */
const onePerProblem = (solutions: Solution[]): Solution[] =>
  [...grouped(solutions, ({ problem }) => problem).values()].map(([first]) => first);

function readKinds(data: string): { mathematics: Solution[][]; other: Solution[][] } {
  const read = (name: string): Solution[] => readTrainingSet(data, name);
  const isEvaluated = evaluatedProblems(data);
  const mrBen = read("mr-ben");
  const mathematics = [
    [...readReferences(data), ...read("mr-gsm8k"), ...read("qwen-scored-gsm8k")],
    [...read("qwen-scored-math500"), ...read("prm800k-pairs"), ...read("prmbench"), ...read("scan-prm")],
    [...HUMAN_SETS.flatMap((name) => readWritten(data, name)), ...mrBen.slice(...MR_BEN.mathematics)],
  ];
  const science = [mrBen.slice(0, MR_BEN.science[0]), mrBen.slice(MR_BEN.science[1])];
  // Every solution there weighs the options, which says nothing of its subject.
  const other = [
    science.flat().map(({ problem, steps }) => ({
      problem,
      steps: steps.filter((step) => !/choice|option/i.test(step)),
    })),
  ];
  const tidied = (kind: Solution[]): Solution[] =>
    onePerProblem(kind).filter(({ problem }) => !isEvaluated(problem));
  return { mathematics: mathematics.map(tidied), other: other.map(tidied) };
}

/** For each word, the highest share of any kind's texts that hold it. */
function sharesOf(kinds: Set<number>[][]): Float64Array {
  const shares = new Float64Array(VOCABULARY_BUCKETS);
  for (const texts of kinds) {
    const own = new Float64Array(VOCABULARY_BUCKETS);
    for (const words of texts) for (const word of words) own[word] += 1 / texts.length;
    own.forEach((share, word) => (shares[word] = Math.max(shares[word], share)));
  }
  return shares;
}

/** The science at hand has no LaTeX, which would otherwise make every command a sign of mathematics. */
const NOTATION = profileText(
  "frac dfrac times cdot left right text mathrm boxed sqrt approx quad begin end aligned align pi theta",
).words.map((word) => word % VOCABULARY_BUCKETS);

function weightsOf(mathematics: Set<number>[][], other: Set<number>[][]): Int8Array {
  const [within, beyond] = [mathematics, other].map(sharesOf);
  return Int8Array.from(within, (share, word) =>
    NOTATION.includes(word)
      ? 0
      : Math.round(Math.log((beyond[word] + PRIOR.other) / (share + PRIOR.mathematics)) / WEIGHT_UNIT),
  );
}

/** Weighs each word, and sets each limit by mathematics whose words were not counted. */
export function measureScope(data: string): Scope {
  const kinds = readKinds(data);
  const [mathematics, other] = [kinds.mathematics, kinds.other].map((group) =>
    group.map((kind) =>
      kind.map((solution) => {
        const seen = see(solution, checkSolution(solution));
        const fold = Array.from({ length: FOLDS }).findIndex((_, at) =>
          isValidationProblem(solution.problem, (at + 1) / FOLDS, 0),
        );
        return { seen, fold, words: vocabularyOf(seen) };
      }),
    ),
  );
  const without = (fold: number): Int8Array => {
    const [within, beyond] = [mathematics, other].map((group) =>
      group.map((kind) => kind.flatMap((text) => (text.fold === fold ? [] : [text.words]))),
    );
    return weightsOf(within, beyond);
  };
  const weights = Array.from({ length: FOLDS }, (_, fold) => without(fold));
  const distances = mathematics.map((kind) => kind.map(({ seen, fold }) => distancesOf(seen, weights[fold])));
  const limitOf = (way: keyof Distances): number => {
    const limits = distances.map(
      (kind) => kind.map((distance) => distance[way]).sort((a, b) => b - a)[Math.floor(BEYOND * kind.length)],
    );
    return Number(Math.max(...limits).toPrecision(3));
  };
  return {
    weights: without(-1),
    limits: {
      words: limitOf("words"),
      code: Math.max(LEAST_CODE, limitOf("code")),
      length: LENGTH_MARGIN * limitOf("length"),
    },
  };
}
