import { count } from "../support/words";
import type { RewardTerm } from "./rewards/types";
import type { Reading, Reason, Role } from "./types";

/** In the order in which they are shown. */
const ROLE_TITLES: Record<Role, string> = {
  prompt: "problem",
  query: "rest of the problem",
  system: "system prompt",
  response: "solution",
  samples: "samples",
  reasoning: "thinking",
  rejected: "other response",
  winner: "better response",
  labels: "step labels",
  firstError: "first error",
  answer: "gold answer",
  correct: "verdict",
  id: "id",
};

/** What each field became, as pairs such as `["problem", "doc.question"]`. */
export function rolesOf({
  fields,
  rowsKey,
  requests,
  firstErrorBase,
  rewards,
}: Reading): [title: string, paths: string][] {
  const roles = (Object.entries(ROLE_TITLES) as [Role, string][]).flatMap(
    ([role, title]): [string, string][] => {
      const base = role === "firstError" ? ` (counted from ${firstErrorBase})` : "";
      return fields[role] ? [[title, fields[role].join(", ") + base]] : [];
    },
  );
  const reward = rewards && (rewards.total ?? formulaOf(rewards.terms));
  if (reward) roles.push(["reward", reward]);
  if (rewards?.advantage) roles.push(["advantage", rewards.advantage]);
  if (requests) roles.unshift(["requests", requests]);
  if (rowsKey) roles.unshift(["rows", rowsKey === "." ? "stored by columns" : rowsKey]);
  return roles;
}

/** "correctness + 0.5 × format". */
export function formulaOf(terms: RewardTerm[]): string {
  return terms
    .map(({ field, weight }) => (weight === 1 ? field : `${weight} × ${field}`))
    .join(" + ")
    .replaceAll("+ -", "− ");
}

/** Why each field has its role, in the order in which roles are shown. */
export function reasonsOf({ reasons = [] }: Reading): (Reason & { title: string })[] {
  return Object.entries(ROLE_TITLES).flatMap(([role, title]) =>
    reasons.filter((reason) => reason.role === role).map((reason) => ({ ...reason, title })),
  );
}

/** One line, to follow the file's name. */
export function summaryOf(reading: Reading): string {
  const { shape, files, runs, unread, savedIn } = reading;
  const roles = rolesOf(reading).map(([title, paths]) => `${title}: ${paths}`);
  const paths = unread.map(({ path }) => path);
  const left =
    paths.length > 6 ? `${paths.slice(0, 5).join(", ")} and ${paths.length - 5} more` : paths.join(", ");
  return [
    `${files ? `(${count(files, "file")}${runs ? ` of ${count(runs.length, "run")}` : ""}) ` : ""}is read as ${shape} (${roles.join("; ")}).`,
    left && `Left unread: ${left}.`,
    savedIn && `The choice is from ${savedIn}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
