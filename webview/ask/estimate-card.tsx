import type { VNode } from "preact";
import type { Estimate, Share } from "../../src/estimate/types";
import { number, percent, plural } from "../shared/format";
import { post } from "../shared/host";
import { answerWord, placeName } from "./answer";

const agreement = (share: Share | null): string =>
  share
    ? `${percent(share.mean, 0)} (${percent(share.low, 0)} to ${percent(share.high, 0)}), on ${plural(share.known, "label")}`
    : "–";

export function EstimateCard({ estimate }: { estimate: Estimate }): VNode {
  const { value, samples, labelled, left_out, undecided, disagreements, labels_to_halve, is_rate } = estimate;
  const figure = (amount: number | null): string => (is_rate ? percent(amount) : (amount?.toFixed(2) ?? "–"));
  const noun = is_rate ? "rate" : "mean";
  return (
    <div class="card estimate">
      {value !== undefined && <h3>{value}</h3>}
      <p class="headline">
        {estimate.estimate === null ? (
          "There are too few answers for an estimate."
        ) : (
          <>
            <strong>{figure(estimate.estimate)}</strong> corrected {noun}, with a 95% interval of{" "}
            {figure(estimate.low)} to {figure(estimate.high)}
          </>
        )}
      </p>
      <dl>
        <dt>The judge's raw {noun}</dt>
        <dd>
          {figure(estimate.raw)} on {plural(samples - left_out, "sample")}
          {left_out > 0 && `; ${number(left_out)} without an answer are left out`}
        </dd>
        <dt>Labels</dt>
        <dd>
          {number(labelled)}
          {undecided > 0 && `, and ${number(undecided)} undecided`}
        </dd>
        {is_rate && (
          <>
            <dt title="Of the samples that you answered yes, the share that the judge did too">
              Sensitivity
            </dt>
            <dd>{agreement(estimate.sensitivity)}</dd>
            <dt title="Of the samples that you answered no, the share that the judge did too">Specificity</dt>
            <dd>{agreement(estimate.specificity)}</dd>
          </>
        )}
        <dt>To halve the interval</dt>
        <dd>
          {labels_to_halve === null
            ? "Labels alone cannot; it needs more samples"
            : `About ${plural(labels_to_halve, "more label")}`}
        </dd>
      </dl>
      <p>{plural(disagreements.length, "disagreement")}</p>
      {disagreements.map(({ row, sample, judge, truth }) => (
        <div>
          <button class="link" onClick={() => post({ type: "show", row, sample })}>
            {placeName({ row, sample })}
          </button>{" "}
          <span class="muted">
            Judge: {answerWord(judge)}. Label: {answerWord(truth)}.
          </span>
        </div>
      ))}
    </div>
  );
}
