import { answersEqual, extractAnswer } from "../../src/answers";
import { grouped } from "../../src/support/grouped";
import { type Random, shuffled } from "../../src/support/random";
import { generateExercises } from "./exercises";
import { readHumanWriting } from "./human-writing";
import { type Labelled, readReferences, readTrainingSet } from "./public-data";
import { regrouped, upToFirstError } from "./reshape";
import { withSlip } from "./slips";
import { imitateTraces } from "./traces";

export interface Source {
  name: string;
  solutions: Labelled[];
  /**
   * Set where the way that a set was made decides where its errors stand, so that only a step's own
   * features may be learnt from it.
   */
  isOutOfContext?: boolean;
  /** Set where its share of errors was chosen, and so says nothing of solutions at large. */
  isSkewed?: boolean;
  isGenerated?: boolean;
}

const isClean = ({ targets }: Labelled): boolean =>
  targets.every((target) => target !== null && target >= 0.5);

/** At most so many clean and so many flawed solutions to each problem, since samples of one are much alike. */
function thinned(solutions: Labelled[], clean: number, flawed: number, random: Random): Labelled[] {
  return [...grouped(shuffled(solutions, random), ({ problem }) => problem).values()].flatMap((samples) => [
    ...samples.filter(isClean).slice(0, clean),
    ...samples.filter((sample) => !isClean(sample)).slice(0, flawed),
  ]);
}

/** Solutions whose PRM scores agree with their final answer: a wrong answer with no low score hides its error. */
function prmScored(data: string, name: string): Labelled[] {
  return readTrainingSet(data, name).filter((solution) => {
    const answer = extractAnswer(solution.steps.join("\n\n"));
    return !isClean(solution) || (answer !== null && answersEqual(answer.text, solution.gold!));
  });
}

/** The training sets, each brought close to the solutions that users bring. */
export function readSources(data: string, random: Random): Source[] {
  const read = (name: string): Labelled[] => readTrainingSet(data, name);
  const inParagraphs = (solutions: Labelled[], length: number): Labelled[] =>
    solutions.map((solution) => regrouped(upToFirstError(solution), random() < 0.2 ? 0 : length, random));
  const [math, gsm8k] = ["qwen-scored-math500", "qwen-scored-gsm8k"].map((name) => prmScored(data, name));
  const references = shuffled(readReferences(data), random).slice(0, 1500);
  const withSlips = (correct: Labelled[], share: number): Labelled[] =>
    correct.map((solution) => (random() < share && withSlip(solution, random)) || solution);
  const planted = withSlips([...references, ...thinned([...math, ...gsm8k], 3, 0, random)], 0.6);
  const pairs = read("prm800k-pairs");
  return [
    { name: "qwen-scored-math500", solutions: inParagraphs(thinned(math, 5, 12, random), 200) },
    { name: "qwen-scored-gsm8k", solutions: inParagraphs(thinned(gsm8k, 3, 12, random), 150) },
    // The only school solutions that people labelled, so each is cut twice.
    { name: "mr-gsm8k", solutions: [100, 160].flatMap((length) => inParagraphs(read("mr-gsm8k"), length)) },
    { name: "mr-ben", solutions: inParagraphs(read("mr-ben"), 150), isSkewed: true },
    { name: "scan-prm", solutions: inParagraphs(read("scan-prm"), 200) },
    { name: "prm800k-pairs", solutions: pairs, isOutOfContext: true },
    {
      name: "prmbench",
      solutions: inParagraphs(thinned(read("prmbench"), 1, 2, random), 200),
      isOutOfContext: true,
    },
    { name: "planted-slips", solutions: planted, isSkewed: true, isGenerated: true },
    { name: "exercises", solutions: withSlips(generateExercises(1600, random), 0.35), isGenerated: true },
    { name: "human-writing", solutions: withSlips(readHumanWriting(data, random), 0.15), isGenerated: true },
    {
      name: "traces",
      solutions: imitateTraces(inParagraphs(math.filter(isClean), 200), 80, random),
      isGenerated: true,
    },
  ];
}
