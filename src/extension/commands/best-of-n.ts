import { basename } from "node:path";
import type { Reducer } from "../../scoring/types";
import { count } from "../../support/words";
import { type App, fileOf, type Target } from "../app";
import { inform, withProgress } from "../notify";
import { askWhereToSave, type Choice, pick } from "../prompts";
import { showReport } from "../views/report-panel";
import { modelChoices } from "./model-choices";

const TITLE = "Best-of-N";

const REDUCERS: Choice<Reducer>[] = [
  { label: "Minimum", description: "a solution is as good as its worst step", value: "min" },
  { label: "Product", description: "favours short solutions", value: "product" },
  { label: "Last step", value: "last" },
  { label: "Mean logit", value: "mean-logit" },
];

export async function bestOfN(app: App, target: Target): Promise<void> {
  const { context } = app;
  const source = context.source(await fileOf(app, target, TITLE));
  const { path } = source;
  const recorded = await context.files.call("recordedScores", source);
  const choices = [
    ...recorded.map((name) => ({
      label: name,
      description: "recorded in the file",
      value: { recorded: name },
    })),
    ...(await modelChoices(app, "prm")),
  ];
  const chosen =
    choices.length === 1
      ? choices[0].value
      : await pick<string | { recorded: string }>(TITLE, choices, "Whose scores rank the samples?");
  const reducer = await pick(TITLE, REDUCERS, "How do step scores become a solution's score?");
  const scores = typeof chosen === "string" ? { model: await context.models.request(chosen) } : chosen;
  const params = { ...context.input([path]), ...scores, reducer };

  await showReport(context, app.datasets, {
    title: `${TITLE}: ${basename(path)}`,
    beside: path,
    run: async (call) => ({
      kind: "best-of-n",
      file: path,
      report: (await context.models.call("bestOfN", params, call)).report,
    }),
    async receive(message) {
      if (message.type !== "exportWinners") return;
      const out = await askWhereToSave(path, `${basename(path).split(".")[0]}.winners.jsonl`);
      const { winners } = await withProgress("Export Winners", (call) =>
        context.models.call("bestOfN", { ...params, subsets: 1, winners: out }, call),
      );
      inform(`Exported ${count(winners, "winner")} to ${basename(out)}, as chat messages.`);
    },
  });
}
