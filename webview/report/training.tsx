import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Figures, ModelCard, TrainingCurves } from "../../src/train/types";
import { Notice } from "../shared/controls";
import { fileName, number, score } from "../shared/format";
import { post } from "../shared/host";
import { Button } from "../shared/toolkit";
import { Chart } from "./chart";
import { lineChart, type Series } from "./lines";
import { Figure, Table } from "./table";

export function Training({ curves, card }: { curves: TrainingCurves; card?: ModelCard }): VNode {
  const { loss, domains, domainWeights } = curves;
  const losses = (["training", "validation"] as const).map((name): Series => ({
    name,
    points: loss.map((point) => [point.epoch, point[name]]),
  }));
  const weights = domains.map((name, at): Series => ({
    name,
    points: domainWeights.map((point) => [point.epoch, point.weights[at]]),
  }));
  const x = { label: "Epoch" };
  return (
    <>
      {card && <Outcome card={card} />}
      {card?.conflicts.summary && <Notice>{card.conflicts.summary}</Notice>}
      <div class="charts">
        <Chart
          title="Loss"
          description={
            card
              ? `The weights of epoch ${card.bestEpoch} were kept.`
              : "Training stops when the validation loss no longer falls."
          }
          options={() => lineChart(losses, { x, y: { label: "Loss", nice: true } })}
        />
        {domainWeights.length > 0 && (
          <Chart
            title="Source weights"
            description="A source gains weight when learning from it helps on the trusted set."
            options={() => lineChart(weights, { x, y: { label: "Weight", zero: true } })}
          />
        )}
      </div>
      {card && <Data card={card} />}
    </>
  );
}

function Outcome({ card }: { card: ModelCard }): VNode {
  const { better, verdict, name, base, before, after, change, problems, threshold } = card;
  const [isChosen, setChosen] = useState(false);
  const isInUse = better || isChosen;
  function useAnyway(): void {
    post({ type: "useModel" });
    setChosen(true);
  }
  const row = (title: string, figures: Figures): (string | VNode)[] => [
    title,
    <Figure of={figures.f1} />,
    <Figure of={figures.auroc} digits={3} />,
    <Figure of={figures.loss} digits={3} />,
  ];
  return (
    <>
      <Notice kind={better ? "info" : "warning"}>
        <p>
          <strong>{verdict}</strong>{" "}
          {isInUse ? "It now rates steps." : "The model in use has not been changed."}
        </p>
        {!isInUse && <Button onClick={useAnyway}>Use it anyway</Button>}
      </Notice>
      <Table
        head={[`On ${number(problems.heldOut)} held-out problems`, "ProcessBench F1", "Step AUROC", "Loss"]}
        rows={[
          ...(before ? [row(base, before)] : []),
          row(`${name}, threshold ${score(threshold)}`, after),
          row(before ? "Change" : "Against chance", change),
        ]}
      />
    </>
  );
}

function Data({ card: { data, labelOrigins, domainWeights, meta } }: { card: ModelCard }): VNode {
  return (
    <div class="charts">
      <Table
        head={["File", "Solutions", "Labelled steps", "Wrong"]}
        rows={data.map(({ file, solutions, steps, wrongSteps }) => [
          fileName(file),
          ...[solutions, steps, wrongSteps].map(number),
        ])}
      />
      <Table
        head={["Labels from", "Steps"]}
        rows={Object.entries(labelOrigins).map(([origin, steps]) => [origin, number(steps)])}
      />
      {meta && (
        <Table
          head={["Source", "Weight"]}
          rows={Object.entries(domainWeights).map(([domain, weight]) => [domain, score(weight)])}
        />
      )}
    </div>
  );
}
