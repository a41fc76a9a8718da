import { type AskedState, readAsked } from "../ask/asked";
import { revisionOf } from "../ask/question";
import type { AnswerValue } from "../ask/types";
import { ASK_PREFIX } from "../columns/definitions/answers";
import type { SampleTable } from "../columns/table";
import { LabelLog } from "../labels/log";
import { InputError } from "../support/errors";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import { randomOrder, sampleKeys } from "./draw";
import type { Measure } from "./measure";

/** The question behind a column `ask.NAME`; undefined for any other column. It throws if the answers are stale. */
export async function questionBehind(
  { dataset }: SampleTable,
  column: string,
): Promise<AskedState | undefined> {
  const asked = column.startsWith(ASK_PREFIX)
    ? await readAsked(dataset.path, column.slice(ASK_PREFIX.length))
    : undefined;
  if (asked?.isStale)
    throw new InputError(
      `The answers in ${column} are stale, since ${asked.file} has been edited. Ask it again.`,
    );
  return asked;
}

/** The random sample on which people check one column, and what they have answered so far. */
export class Verification {
  private constructor(
    private readonly measure: Measure,
    /** The fingerprint of the question. A revised question starts a new draw. */
    readonly question: string,
    readonly keys: string[],
    /** By key. Null is "cannot tell". */
    private readonly answers: Map<string, AnswerValue | null>,
    /** The keys of the samples that may have shaped the question. */
    private readonly spent: Set<string>,
  ) {}

  /** Where people differ, the answer of `labeller` counts, and else the latest. */
  static async of(table: SampleTable, measure: Measure, labeller: string, job: Job): Promise<Verification> {
    const asked = await questionBehind(table, measure.name);
    const question = asked ? revisionOf(asked.question) : fingerprint(measure.name);
    const given = [...(await LabelLog.open(table.dataset.path)).answers.values()]
      .flat()
      .filter(
        ({ column, origin, value }) => column === measure.name && origin === "person" && value !== undefined,
      )
      .sort(
        (a, b) =>
          Number(a.labeller === labeller) - Number(b.labeller === labeller) || a.time.localeCompare(b.time),
      );
    const answers = new Map(
      given.filter((entry) => entry.question === question).map(({ sample, value }) => [sample, value!]),
    );
    const earlier = given.filter((entry) => entry.question !== question).map(({ sample }) => sample);
    const spent = new Set([...(asked?.tried ?? []), ...earlier]);
    return new Verification(measure, question, await sampleKeys(table, job), answers, spent);
  }

  /** The answers up to the first drawn sample that has none. Any after that gap were picked, and not drawn. */
  answered(samples: Uint32Array): Map<number, AnswerValue | null> {
    const answered = new Map<number, AnswerValue | null>();
    for (const index of this.drawFrom(samples)) {
      const answer = this.answers.get(this.keys[index]);
      if (answer === undefined) break;
      answered.set(index, answer);
    }
    return answered;
  }

  /** The samples that are still to be answered, in the order of the draw. */
  waiting(samples: Uint32Array): number[] {
    return this.drawFrom(samples).filter((index) => !this.answers.has(this.keys[index]));
  }

  private drawFrom(samples: Uint32Array): number[] {
    const eligible = samples.filter(
      (index) => this.measure.get(index) !== null && !this.spent.has(this.keys[index]),
    );
    return randomOrder(eligible, this.keys, this.question);
  }
}
