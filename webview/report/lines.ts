import * as Plot from "@observablehq/plot";
import { themeColour } from "./chart";

export interface Series {
  name: string;
  points: [x: number, y: number | null][];
  /** Which colour and shape it has; by default the next. */
  style?: number;
  /** What the pointer shows at each point. */
  tips?: string[];
}

const COLOURS = [
  "charts-blue",
  "misstep-doubtfulForeground",
  "charts-purple",
  "misstep-calmForeground",
  "misstep-errorForeground",
  "descriptionForeground",
];
/** Each series has a shape too, for readers who cannot tell the colours apart. */
const SYMBOLS = ["circle", "square", "triangle", "diamond", "cross", "star"] as const;
const GLYPHS = "●■▲◆✚★";
const CENTRED = { labelAnchor: "center", labelArrow: "none" } as const;
const LEGEND_LINE = 17;
const MOST_MARKERS = 16;

export const colourOf = (style: number): string => themeColour(COLOURS[style % COLOURS.length]);

/** A line chart with its legend inside the SVG, so that a saved one is complete. */
export function lineChart(
  series: Series[],
  axes: Pick<Plot.PlotOptions, "x" | "y">,
  ...extra: Plot.Markish[]
): Plot.PlotOptions {
  const marginTop = Math.ceil(series.length / 2) * LEGEND_LINE + 26;
  const marks = series.flatMap(({ name, points, style: given }, at) => {
    const style = given ?? at;
    const colour = colourOf(style);
    const every = Math.ceil(points.length / MOST_MARKERS);
    const legend = {
      frameAnchor: "top-left",
      dx: (at % 2) * 170,
      dy: Math.floor(at / 2) * LEGEND_LINE + 4 - marginTop,
    } as const;
    return [
      Plot.line(points, { stroke: colour, strokeWidth: 2 }),
      Plot.dot(
        points.filter((_, point) => point % every === 0),
        { fill: colour, r: 3, symbol: SYMBOLS[style % SYMBOLS.length] },
      ),
      Plot.text([GLYPHS[style % GLYPHS.length]], { ...legend, fill: colour }),
      Plot.text([name.length > 24 ? `${name.slice(0, 23)}…` : name], { ...legend, dx: legend.dx + 15 }),
    ];
  });
  const all = series.flatMap(({ name, points, tips }) =>
    points.map(([x, y], at) => ({ name, x, y, tip: tips?.[at] })),
  );
  const title = ({ name, x, y, tip }: (typeof all)[number]): string =>
    `${name}\n${tip ?? `${Number(x.toFixed(2))}: ${y?.toFixed(3)}`}`;
  const tip = Plot.tip(all, Plot.pointer({ x: "x", y: "y", title, fill: themeColour("editor-background") }));
  return {
    height: 250 + marginTop,
    marginTop,
    x: { ...CENTRED, ...axes.x },
    y: { ...CENTRED, grid: true, ...axes.y },
    marks: [...extra, ...marks, tip],
  };
}
