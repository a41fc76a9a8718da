import { normalKey } from "../formats/fields";
import type { Layout } from "../formats/layout";
import type { FieldMapping, Reading, Reason, Role } from "../types";
import { goldCandidates } from "./choose-gold";
import { problemCandidates } from "./choose-problem";
import { solutionCandidates } from "./claims";
import type { Column } from "./columns";
import type { Weighed } from "./signals";

/** The roles that have rivals, and so a table of signals. */
const CANDIDATES: Partial<Record<Role, (columns: Column[]) => Weighed[]>> = {
  prompt: problemCandidates,
  response: solutionCandidates,
  samples: solutionCandidates,
  answer: goldCandidates,
};

/** What a field must show to be given any other role. */
const RULES: Record<Role, string> = {
  prompt: "it holds the user's turns, or the problem before the solution",
  response: "no other field holds a reply",
  samples: "no other field holds replies",
  answer: "it states a final answer after ####",
  query: "it holds the options or the input that go with the problem",
  system: "it has a system prompt's usual name",
  reasoning: "its name says that it is thinking, and the reply does not repeat it",
  rejected: "its name pairs it with the solution",
  winner: "its values name one side of the pair",
  labels: "its name says that it judges steps, and it has a label for each",
  firstError: "its name says so, and its values are the numbers of steps",
  correct: "its name says that it is a verdict, and its values are true or false",
  id: "it has an id's usual name",
};

interface Chosen {
  layout: Layout;
  columns: Column[];
  /** What is known of the tool that wrote the file, and its name. */
  known?: { name: string; mapping: FieldMapping };
}

/** Why each field has its role, and which field came second. Without `chosen`, the rows are of a fixed format. */
export function reasonsFor(
  { fields, shape }: Pick<Reading, "fields" | "shape">,
  named: FieldMapping = {},
  chosen?: Chosen,
): Reason[] {
  const taken = Object.values(fields).flat().map(normalKey);
  return (Object.entries(fields) as [Role, string[]][]).map(([role, paths]): Reason => {
    const given = (because: string): Reason => ({ role, path: paths.join(", "), because: [because] });
    if (role !== "winner" && named[role]) return given("you chose it");
    if (!chosen || (role !== "winner" && chosen.known?.mapping[role]))
      return given(`the format of ${chosen?.known?.name ?? shape} has it there`);
    if (role === "response" && chosen.layout.runs)
      return given("it holds tool calls or several agents' turns");
    if (role === "labels" && chosen.layout.marksErrors)
      return given("it has a value for each step, and its name says that true marks an error");
    const candidates = CANDIDATES[role]?.(chosen.columns) ?? [];
    const own = candidates.find(({ column }) => normalKey(column.path) === normalKey(paths[0]));
    const next = candidates.find(({ column }) => !taken.includes(normalKey(column.path)));
    if (!own) return given(RULES[role]);
    const lost = next && next.score >= own.score ? [LOST_ON_VALUES[role === "answer" ? "gold" : "text"]] : [];
    return {
      ...given(""),
      because: own.reasons,
      runnerUp: next && { path: next.column.path, because: [...next.reasons, ...lost] },
    };
  });
}

/** Why a field can lose although its signals weigh as much. */
const LOST_ON_VALUES = {
  gold: "but its values are not answers, or only repeat the solution's own",
  text: "but it repeats another field, or holds less reasoning",
};
