import type { AgentRun } from "../solution/run";
import type { LabelValue } from "../solution/types";
import { snakeCaseKeys } from "../support/snake-case";
import { proseText } from "./parse/prose";
import type { Comparison, Explanation, Prose } from "./types";

interface ReplyFields {
  verdict: Explanation["verdict"] | Comparison["verdict"];
  confidence?: number | null;
  steered?: boolean;
  rubric?: Explanation["rubric"];
  own_solution?: string;
  evaluation?: string;
}

/** A result as `misstep judge` prints and stores it; docs/judge.md lists the fields that only pass through here. */
export interface JudgeFields extends ReplyFields {
  /** The row was left out, since the PRM does not doubt it. */
  skipped?: true;
  judge?: string;
  first_error?: number | null;
  /** Only a run's steps have a `message`, and a `label`. */
  steps?: { verdict: Explanation["verdict"]; reason: string; label?: LabelValue | null; message?: number }[];
  state?: Explanation["state"];
  correction?: Explanation["correction"];
  rounds?: (ReplyFields & { swapped: boolean })[];
  notes?: string[];
  images?: Explanation["images"];
}

function quotesIn(prose: Prose[]): object[] {
  return prose.flatMap((part) => (part.kind === "quote" ? [{ text: part.text, place: part.place }] : []));
}

function flattened<T extends { evaluation: Prose[]; cached: boolean }>({
  cached: _cached,
  ...result
}: T): object {
  return { ...result, evaluation: proseText(result.evaluation), quotes: quotesIn(result.evaluation) };
}

/** Prose becomes plain text, with its quotes listed beside it. */
export function judgeFields(result: Explanation | Comparison, run?: AgentRun): JudgeFields {
  const plain =
    result.kind === "comparison"
      ? { ...result, rounds: result.rounds.map(flattened) }
      : {
          ...flattened(result),
          steps: result.steps.map(({ verdict, reason, label = null }, at) => ({
            verdict,
            ...(run && { label, message: run.moves[at].message }),
            reason: proseText(reason),
            quotes: quotesIn(reason),
          })),
        };
  return snakeCaseKeys(plain) as JudgeFields;
}
