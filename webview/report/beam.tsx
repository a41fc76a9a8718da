import * as Plot from "@observablehq/plot";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BeamNode, BeamTree } from "../../src/search/types";
import { Bar, Select } from "../shared/controls";
import { score } from "../shared/format";
import { RichText } from "../shared/rich-text";
import { Chart, themeColour } from "./chart";

interface Placed extends BeamNode {
  x: number;
  parentX: number;
}

export function Beam({ tree }: { tree: BeamTree }): VNode {
  const { nodes, best, problem, answer, generator, model } = tree;
  const [picked, pick] = useState<number>();
  const end = nodes[picked ?? -1] ?? nodes[best.at(-1) ?? -1];
  const chain: BeamNode[] = [];
  for (let node: BeamNode | undefined = end; node; node = nodes[node.parent ?? -1]) chain.unshift(node);
  const options = nodes.map(({ id, depth, state, text }): [number, string] => [
    id,
    `Step ${depth + 1}, ${state}: ${text.slice(0, 50)}`,
  ]);
  return (
    <>
      <div class="card">
        <RichText text={problem} />
      </div>
      <div class="charts">
        <Chart
          title="Search tree"
          description={`Written by ${generator}, scored by ${model}. Hollow steps were pruned, and squares end a solution. Click a step to read its chain.`}
          options={() => treePlot(layOut(nodes), chain)}
          onPick={({ id }: BeamNode) => pick(id)}
        />
        {end && (
          <section aria-label="Chain">
            <div class="row wrap">
              <h2>
                {end.id === best.at(-1)
                  ? `The best chain${answer === null ? "" : `: ${answer}`}`
                  : `A ${end.state} chain`}
              </h2>
              <span class="spacer" />
              <Select label="The chain's last step" value={end.id} options={options} onChange={pick} />
            </div>
            {chain.map((node) => (
              <div class="candidate">
                <div class="row">
                  <span class="step-number">Step {node.depth + 1}</span>
                  <span class="spacer" />
                  <Bar share={node.score ?? 0} /> {score(node.score)}
                </div>
                <RichText text={node.text} />
              </div>
            ))}
          </section>
        )}
      </div>
    </>
  );
}

/** Each depth is one evenly spaced line, in the order of the parents, so that no branches cross. */
function layOut(nodes: BeamNode[]): Placed[] {
  const placed = new Map<number | null, Placed>();
  for (let depth = 0; placed.size < nodes.length && depth <= nodes.length; depth++) {
    const level = nodes
      .filter((node) => node.depth === depth)
      .map((node) => ({ ...node, parentX: placed.get(node.parent)?.x ?? 0.5 }));
    level
      .sort((a, b) => a.parentX - b.parentX)
      .forEach((node, at) => placed.set(node.id, { ...node, x: (at + 0.5) / level.length }));
  }
  return [...placed.values()];
}

function treePlot(placed: Placed[], chain: BeamNode[]): Plot.PlotOptions {
  const [accent, muted, background] = ["charts-blue", "descriptionForeground", "editor-background"].map(
    themeColour,
  );
  const inChain = ({ id }: Placed): boolean => chain.some((node) => node.id === id);
  const colour = (node: Placed): string => (inChain(node) ? accent : muted);
  const at = { x: "x", y: ({ depth }: Placed) => depth + 1 };
  const branch = { x1: "parentX", y1: "depth", x2: at.x, y2: at.y, curve: "bump-y", stroke: colour } as const;
  const depths = Math.max(1, ...placed.map(({ depth }) => depth + 1));
  return {
    height: 60 + depths * 56,
    x: { axis: null, domain: [0, 1] },
    y: {
      domain: [depths, 0],
      label: "Step",
      labelAnchor: "center",
      labelArrow: "none",
      ticks: Array.from({ length: depths }, (_, depth) => depth + 1),
      tickFormat: "d",
    },
    color: { type: "identity" },
    marks: [
      Plot.link(
        placed.filter(({ state }) => state === "pruned"),
        { ...branch, strokeWidth: 1, strokeDasharray: "2 3" },
      ),
      Plot.link(
        placed.filter(({ state }) => state !== "pruned"),
        { ...branch, strokeWidth: (node) => (inChain(node) ? 3 : 1.5) },
      ),
      Plot.dot(placed, {
        ...at,
        r: 5,
        stroke: colour,
        fill: (node) => (node.state === "pruned" ? background : colour(node)),
        symbol: ({ state }: Placed) => (state === "finished" ? "square" : "circle"),
      }),
      Plot.text(placed, {
        ...at,
        text: (node) => score(node.score),
        dx: 8,
        dy: -6,
        textAnchor: "start",
        fontSize: 10,
        stroke: background,
        fill: "currentColor",
      }),
      Plot.tip(placed, Plot.pointer({ ...at, title: ({ text }) => text.slice(0, 200), fill: background })),
    ],
  };
}
