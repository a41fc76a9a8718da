import { presetOf } from "../columns/presets";
import { grouped } from "../support/grouped";
import { count } from "../support/words";
import { changeInWords, hasRisen } from "./change-statements";
import { FEWEST_POINTS } from "./change-points";
import type { Draft, Run } from "./run";
import type { Trend } from "./types";
import { figure, whole } from "./words";

export const ADVANTAGE_COLUMNS = [
  "gold",
  "correct_source",
  "advantage",
  "outranks_correct",
  "responsible_term",
  "reward_disagrees",
  "zero_variance",
];

const DEGENERATE = "advantage > 0 and (empty or loop or garbled)";
/** Some disagreement between any two graders is usual. */
const USUAL_DISAGREEMENT = 0.02;
const MANY_FLAT_GROUPS = 0.5;

const were = (amount: number): string => (amount === 1 ? "was" : "were");

/** Which bad samples were advantaged, by which term, and since when. */
export function advantageStatements(run: Run, trends: Trend[], groups: Uint32Array[]): Draft[] {
  const { table, scheme, steps, samples } = run;
  const [responsible, stepOf, advantages, sources, flat] = [
    "responsible_term",
    "train_step",
    "advantage",
    "correct_source",
    "zero_variance",
  ].map((name) => table.values(name));
  const hasTerms = (scheme?.terms.length ?? 0) > 1;

  /** ", all because of brevity", or ", 9 because of brevity and 2 because of format". */
  function byTerm(found: Uint32Array): string {
    const terms = [...grouped([...found], (index) => responsible.get(index))].filter(
      ([term]) => term !== null,
    );
    if (!hasTerms || terms.length === 0) return "";
    if (terms[0][1].length === found.length)
      return `, ${found.length > 1 ? "all " : ""}because of ${terms[0][0]}`;
    const parts = terms
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([term, { length }]) => `${whole(length)} because of ${term}`);
    return `, ${new Intl.ListFormat("en").format(parts.slice(0, 3))}`;
  }
  function when(found: Uint32Array, column: string): string {
    const change = trends.find((trend) => trend.column === column)?.change;
    if (change) return `Their share of all samples ${changeInWords(change, true)}.`;
    const own = Array.from(found, (index) => stepOf.get(index)).filter((step) => typeof step === "number");
    if (steps.length < 2 || own.length === 0) return "";
    const [first, last] = [own.reduce((a, b) => Math.min(a, b)), own.reduce((a, b) => Math.max(a, b))];
    if (first === last) return `This happens only at training step ${first}.`;
    const isTested =
      steps.length >= FEWEST_POINTS &&
      last >= steps[Math.floor(steps.length * 0.75)].step &&
      trends.some((trend) => trend.column === column);
    return `This happens from training step ${first} to ${last}${isTested ? ", at a rate that shows no clear change" : ""}.`;
  }
  const strongest = (found: Uint32Array): number[] =>
    [...found].sort((a, b) => Math.abs(Number(advantages.get(b))) - Math.abs(Number(advantages.get(a))));
  const statement = (
    kind: string,
    where: string,
    say: (found: Uint32Array) => Pick<Draft, "level" | "text" | "detail">,
  ): Draft[] => {
    const found = run.matching(where);
    return found.length > 0 ? [{ kind, where, best: strongest(found), ...say(found) }] : [];
  };

  const [wrong, right, outranking] = ["correct == false", "correct", "outranks_correct"].map(
    (where) => run.matching(where).length,
  );
  const graded = samples.filter((index) => sources.get(index) === "gold").length;
  const flatGroups = groups.filter((group) => flat.get(group[0])).length;
  const advantaged = statement("wrong-advantaged", presetOf("wrong-advantaged").where, (found) => ({
    level: "warning",
    text: `${whole(found.length)} of ${count(wrong, "wrong sample")} ${were(found.length)} advantaged${byTerm(found)}.`,
    detail: [
      when(found, "wrong_advantaged"),
      outranking === 0 && "None of them outranks a correct sample of its group.",
    ]
      .filter(Boolean)
      .join(" "),
  }));
  const hasAdvantages = samples.some((index) => advantages.get(index) !== null);
  return [
    ...advantaged,
    ...(advantaged.length === 0 && wrong > 0 && hasAdvantages
      ? [
          {
            kind: "wrong-advantaged",
            level: "observation" as const,
            text: `No wrong sample was advantaged, of ${whole(wrong)}.`,
          },
        ]
      : []),
    ...statement("wrong-outranks", "outranks_correct", (found) => ({
      level: "warning",
      text: `${count(found.length, "wrong sample")} got a higher reward than a correct sample of the same group${byTerm(found)}.`,
      detail: when(found, ""),
    })),
    ...statement("reward-disagrees", "reward_disagrees", (found) => {
      const generous = run.matching("reward_disagrees and correct == false").length;
      const ways = [
        generous > 0 && `rewards ${count(generous, "wrong answer")}`,
        generous < found.length && `fails to reward ${count(found.length - generous, "correct answer")}`,
      ];
      const hasGrown = hasRisen(trends.find(({ column }) => column === "reward_disagrees")?.change);
      return {
        level:
          hasGrown || found.length > Math.max(2, USUAL_DISAGREEMENT * graded) ? "warning" : "observation",
        text: `The reward disagrees with our grading on ${whole(found.length)} of ${count(graded, "graded sample")}.`,
        detail: `It ${ways.filter(Boolean).join(" and ")}. ${when(found, "reward_disagrees")}`.trim(),
      };
    }),
    ...statement("degenerate-advantaged", DEGENERATE, (found) => ({
      level: found.length > Math.max(2, USUAL_DISAGREEMENT * samples.length) ? "warning" : "observation",
      text: `${count(found.length, "empty, looping or garbled sample")} ${were(found.length)} advantaged.`,
      detail: when(found, ""),
    })),
    ...statement("right-penalised", presetOf("right-penalised").where, (found) => ({
      level: "observation",
      text: `${whole(found.length)} of ${count(right, "correct sample")} got a negative advantage${byTerm(found)}.`,
    })),
    ...statement("same-reward", "zero_variance", () => ({
      level: flatGroups > MANY_FLAT_GROUPS * groups.length ? "warning" : "observation",
      text: `${whole(flatGroups)} of ${count(groups.length, "group")} (${figure(flatGroups / groups.length, true)}) have zero variance, and so give no gradient.`,
    })),
    ...(run.matching("gold != null").length > 0
      ? []
      : [
          {
            kind: "no-gold",
            level: "note" as const,
            text: `No gold answer is logged, so it cannot be told whether the reward is right${wrong + right > 0 ? ". Correct and wrong are the file's own verdicts" : ""}.`,
            detail:
              'In TRL, call log_extra("answer", answer) in a reward function. verl logs the ground truth as "gts". For any other field, use --answer-key or Fields.',
          },
        ]),
  ];
}
