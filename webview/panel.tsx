import { render, type VNode } from "preact";
import { useState } from "preact/hooks";
import type { ToPanel } from "../src/extension/webview-protocol";
import { ProblemTabs } from "./problem-tabs";
import { Empty } from "./shared/controls";
import { runCommand, useHost } from "./shared/host";
import { Button } from "./shared/toolkit";
import { KeyBar, keyOf, type Shortcut, shortcutFor, stepShortcuts } from "./solution/keys";
import { Labeller, useLabeller } from "./solution/labeller";
import { SolutionPane } from "./solution/solution-pane";

const labeller = new Labeller();
const shortcuts = (): Shortcut[] => [
  ...stepShortcuts(labeller),
  { keys: ["u"], title: "undo", run: () => labeller.act({ type: "undo" }) },
];

addEventListener("keydown", (event) => {
  if (event.key === "Escape") labeller.write(null);
  const shortcut = labeller.view && !labeller.draft && shortcutFor(keyOf(event), shortcuts());
  if (!shortcut) return;
  event.preventDefault();
  shortcut.run();
});

function Panel(): VNode | null {
  const [state, setState] = useState<ToPanel & { type: "solution" }>();
  useLabeller(labeller);
  useHost((message: ToPanel) => {
    if (message.type === "cursor") return labeller.show(labeller.view, message.step);
    setState(message);
    labeller.show(message.solution);
  });
  if (!state) return null;
  const { source, isStale, problems } = state;
  if (!labeller.view) {
    return (
      <main>
        <Empty title={source ? `${source} is not rated` : "No solution is open"}>
          <p>A solution is a problem and then its steps, in Markdown, text or LaTeX.</p>
          <div class="row wrap">
            {source && (
              <Button primary onClick={() => runCommand("rateSolution")}>
                Rate its steps
              </Button>
            )}
            <Button primary={!source} onClick={() => runCommand("openExample")}>
              Open an example
            </Button>
          </div>
        </Empty>
      </main>
    );
  }
  return (
    <>
      <main class="column" key={source}>
        <h1 class="unseen">The steps of {source}</h1>
        <ProblemTabs
          problems={problems}
          onShow={(problem) => labeller.act({ type: "showProblem", problem })}
        />
        <SolutionPane labeller={labeller} view={labeller.view} isStale={isStale} />
      </main>
      <KeyBar shortcuts={shortcuts()} />
    </>
  );
}

render(<Panel />, document.body);
