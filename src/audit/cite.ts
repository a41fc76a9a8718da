import { termColumn } from "../columns/definitions/rewards";
import { parseFilter } from "../columns/filter";
import { eachRecord } from "../query/records";
import { shortened } from "../solution/run";
import type { Job } from "../support/job";
import type { Draft, Run } from "./run";
import type { CitedSample, Statement } from "./types";

const CITED = 3;
const LENGTHS = { problem: 600, response: 2400 };

export const citedColumns = ({ scheme }: Pick<Run, "scheme">): string[] => [
  ...["train_step", "answer", "gold", "correct"],
  ...(scheme
    ? [
        "reward",
        ...(scheme.terms.length > 1 ? scheme.terms.map(({ field }) => termColumn(field)) : []),
        "advantage",
      ]
    : []),
];

/** Counts each statement's samples, and reads a few of them to show. */
export async function cite(run: Run, drafts: Draft[], job: Job): Promise<Statement[]> {
  const { table } = run;
  const found = drafts.map(({ where }) => {
    const isFilled =
      where && parseFilter(where, table.catalogue).columns.every((name) => table.values(name).isComplete);
    return isFilled ? run.matching(where) : undefined;
  });
  const picks = drafts.map(({ best }, at) =>
    (best ?? [...(found[at]?.subarray(-CITED) ?? [])].reverse()).slice(0, CITED),
  );
  const order = Uint32Array.from(new Set(picks.flat())).sort();
  const facts = citedColumns(run);
  const cited = new Map<number, CitedSample>();
  await eachRecord(
    table,
    order,
    ["row", "sample", "problem", "response", ...facts],
    ([row, sample, problem, response, ...values]) => {
      cited.set(order[cited.size], {
        row: row as number,
        sample: sample as number,
        problem: shortened(String(problem), LENGTHS.problem),
        response: shortened(String(response), LENGTHS.response),
        facts: Object.fromEntries(
          facts.flatMap((name, at) => (values[at] === null ? [] : [[name, values[at]]])),
        ),
      });
    },
    job,
  );
  return drafts.map(({ best: _best, where, ...draft }, at) => ({
    ...draft,
    detail: draft.detail || undefined,
    where: where && run.narrowed(where),
    samples: found[at]?.length,
    cited: picks[at].flatMap((index) => cited.get(index) ?? []),
  }));
}
