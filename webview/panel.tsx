import { render, type VNode } from "preact";
import { useState } from "preact/hooks";
import type { ToPanel } from "../src/extension/webview-protocol";
import { PanelKeys } from "./keys/panel-keys";
import { ProblemTabs } from "./problem-tabs";
import { Empty } from "./shared/controls";
import { request, runCommand, useHost } from "./shared/host";
import { Button } from "./shared/toolkit";
import { defineMacros } from "./shared/typeset";
import { KeyBar, listenToKeys, useLabeller } from "./solution/keys";
import { SolutionPane } from "./solution/solution-pane";

const keys = new PanelKeys({ request });
const { labeller, keyboard } = keys;
listenToKeys(keyboard);

function Panel(): VNode | null {
  const [state, setState] = useState<ToPanel & { type: "solution" }>();
  useLabeller(labeller);
  useHost((message: ToPanel) => {
    if (message.type === "solution") {
      defineMacros(message.macros);
      setState(message);
    }
    keys.receive(message);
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
      <KeyBar keyboard={keyboard} />
    </>
  );
}

render(<Panel />, document.body);
