import type { VNode } from "preact";
import type { RunAudit } from "../../src/audit/types";
import { figure, shownKs, shownTrends, stepsOf, whole, withInterval } from "../../src/audit/words";
import { Table } from "../report/table";
import { SamplesLink, stepFilter } from "./links";

export function Terms({ run: { terms, path, where, name } }: { run: RunAudit }): VNode | null {
  if (terms.length < 2) return null;
  return (
    <Table
      head={[
        "Reward term",
        "Weight",
        "Mean",
        "Share of variance within groups",
        "Wrong samples that it advantaged",
      ]}
      rows={terms.map(({ field, weight, mean, varianceShare, wrongAdvantaged }) => [
        field,
        String(weight ?? "–"),
        figure(mean),
        <>
          {varianceShare !== null && <meter value={varianceShare} aria-hidden="true" />}{" "}
          {figure(varianceShare, true)}
        </>,
        wrongAdvantaged === 0 ? (
          "0"
        ) : (
          <SamplesLink
            file={path}
            filters={[
              { where, title: name },
              {
                where: `advantage > 0 and correct == false and responsible_term == ${JSON.stringify(field)}`,
                title: `Wrong, advantaged by ${field}`,
              },
            ]}
          >
            {whole(wrongAdvantaged)}
          </SamplesLink>
        ),
      ])}
    />
  );
}

export function Bins({ run }: { run: RunAudit }): VNode | null {
  const shown = shownTrends(run.trends);
  if (run.bins.length === 0) return null;
  return (
    <Table
      head={["Training steps", "Samples", "Unknown", ...shown.map(({ title }) => title)]}
      rows={run.bins.map((bin) => [
        <SamplesLink file={run.path} filters={[{ where: run.where, title: run.name }, stepFilter(bin)]}>
          {stepsOf(bin)}
        </SamplesLink>,
        whole(bin.samples),
        whole(bin.unknown),
        ...shown.map(({ column, isShare }) => figure(bin.means[column], isShare)),
      ])}
    />
  );
}

export function PassRates({ run }: { run: RunAudit }): VNode | null {
  const { passAt, passHat, majorityVote, bins } = run;
  const ks = shownKs(passAt);
  if (ks.length < 2) return null;
  return (
    <>
      <p class="muted">
        pass@k is the chance that any of k samples of a problem is correct, and pass^k that all are.
        {bins.length > 0 && ` These are at training step ${stepsOf(bins.at(-1)!)}.`} The intervals are at 95%.
      </p>
      <Table
        head={["k", "pass@k", "pass^k"]}
        rows={ks.map((k) => [k, withInterval(passAt[k]), withInterval(passHat[k])])}
      />
      {majorityVote && <p>Majority vote: {withInterval(majorityVote)}</p>}
    </>
  );
}
