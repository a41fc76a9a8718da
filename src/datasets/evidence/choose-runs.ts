import { CONVERSATION_KEYS } from "../formats/turns";
import { objectsIn } from "../runs/message";
import { movesIn } from "../runs/moves";
import { holdsRun, itemsIn } from "../runs/read-run";
import { isSdkEvent } from "../runs/sdk-events";
import type { Column } from "./columns";
import { shareOf } from "./texts";

/** A run that the task was to come to, or that is shown to the agent as an example. */
const NOT_THE_RUN =
  /\b(?:gold|ground ?truth|reference|expected|target|demo|demonstrations?|few ?shot|events?)\b/;
const USUAL = ["trajectory", "traj", "steps", ...CONVERSATION_KEYS, "history"];

/** The fields that hold agents' runs, the likeliest first. SWE-agent's `history` repeats its `trajectory`. */
export function chooseRuns(columns: Column[]): Column[] {
  const order = (column: Column): number => (column.is(...USUAL) ? USUAL.indexOf(column.name) : USUAL.length);
  const mayBeIt = ({ words, present }: Column): boolean =>
    columns.length === 1 || !NOT_THE_RUN.test(words) || objectsIn(present[0]).some(isSdkEvent);
  return columns
    .filter((column) => column.kind === "agent" && mayBeIt(column))
    .sort((a, b) => order(a) - order(b));
}

/** Under a chat's usual key, a row without tools is a chat, unless nearly all the others are runs. */
export function areAllRuns(column: Column): boolean {
  return !column.is(...CONVERSATION_KEYS) || shareOf(column.present, holdsRun) >= 0.85;
}

export function opensWithTask({ present }: Column): boolean {
  return movesIn(itemsIn(present[0])).opening.some(({ role }) => role === "user");
}
