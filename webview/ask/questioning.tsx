import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Cost, Question } from "../../src/ask/types";
import type { QuestionResults } from "../../src/engine/ask/types";
import type { AskState, FromAsk } from "../../src/extension/webview-protocol";
import type { ChatMessage } from "../../src/models/types";
import { Fold, Notice, Select } from "../shared/controls";
import { number, plural } from "../shared/format";
import { request } from "../shared/host";
import { Button } from "../shared/toolkit";
import { draftOf, QuestionForm, questionOf } from "./question-form";
import { Results } from "./results";

const BLANK: Question = { name: "", question: "" };

interface Outcome {
  question: Question;
  cost?: Cost;
  prompts?: ChatMessage[][];
}

/** Writing a question, trying it, and running it. */
export function Questioning({
  state,
  onVerify,
}: {
  state: AskState;
  onVerify(what: { column: string; where?: string }): void;
}): VNode {
  const { known, isDocument, progress } = state;
  const [draft, setDraft] = useState(draftOf(BLANK));
  /** The samples of a question made by Summarise, in place of the view's filter. */
  const [ownFilter, setOwnFilter] = useState<string>();
  const [preview, setPreview] = useState<Outcome & { where?: string }>();
  const [shown, setShown] = useState<{ name: string; results: QuestionResults | null; isEdited?: boolean }>();
  const actions = useRef<HTMLDivElement>(null);
  const filter = ownFilter ?? state.filter;

  const showResults = async (name: string): Promise<void> =>
    setShown({ name, results: name ? await request({ type: "results", name }) : null });
  function start(question: Question, where?: string): void {
    setDraft(draftOf(question));
    setOwnFilter(where);
    setPreview(undefined);
    void showResults(question.name);
  }
  async function ask(mode: (FromAsk & { type: "ask" })["mode"], where?: string): Promise<void> {
    setPreview(undefined);
    const outcome = await request<Outcome | undefined>({
      type: "ask",
      question: questionOf(draft),
      mode,
      where,
    });
    const name = outcome?.question.name ?? draft.name;
    setDraft((now) => ({ ...now, name: now.name || name }));
    if (outcome && (mode === "cost" || mode === "prompt")) setPreview({ ...outcome, where });
    await showResults(name);
    // What has come back is below the form, and often out of sight.
    if (outcome) requestAnimationFrame(() => actions.current?.scrollIntoView({ block: "start" }));
  }
  async function summarise(name: string): Promise<void> {
    const proposal = await request<{ question: Question; where?: string } | undefined>({
      type: "summarise",
      name,
    });
    if (proposal) start(proposal.question, proposal.where);
  }

  const starts: [string, () => unknown][] = [
    ["Start from…", () => undefined],
    ["A new question", () => start(BLANK)],
    ...known.asked.map(({ question }): [string, () => void] => [
      `Asked: ${question.name}`,
      () => start(question),
    ]),
    ...known.builtIn.map((question): [string, () => void] => [
      `Built in: ${question.name}`,
      () => start(question),
    ]),
    ["From a file…", () => request<Question>({ type: "pickFile" }).then(start, () => undefined)],
  ];
  const disabled = Boolean(progress) || !draft.question.trim();
  const file = known.asked.find(({ question }) => question.name === draft.name)?.file;
  return (
    <>
      <Select
        label="Start from"
        value={0}
        options={starts.map(([title], at) => [at, title])}
        onChange={(at: number) => starts[at][1]()}
      />
      <QuestionForm
        draft={draft}
        onChange={(change) => {
          setDraft((now) => ({ ...now, ...change }));
          setPreview(undefined);
          setShown((now) => now && { ...now, isEdited: true });
        }}
      />
      <div class="row wrap actions" ref={actions}>
        <Button primary disabled={disabled} onClick={() => ask("try", filter)}>
          {isDocument ? "Ask" : "Try on 20"}
        </Button>
        {!isDocument && (
          <Button disabled={disabled} onClick={() => ask("cost")}>
            Run on all
          </Button>
        )}
        {filter && (
          <Button disabled={disabled} title={filter} onClick={() => ask("cost", filter)}>
            Run on the filter
          </Button>
        )}
        <Button quiet disabled={disabled} onClick={() => ask("prompt", filter)}>
          Show the prompt
        </Button>
      </div>
      <p class="muted">
        {filter && `The filter is: ${filter}. `}
        {file
          ? `The question is kept in ${file.split(/[\\/]/).slice(-2).join("/")}.`
          : "The question will be saved in the folder questions/."}
      </p>
      {preview?.cost && (
        <Notice>
          <p>
            {plural(preview.cost.samples, "sample")}: {plural(preview.cost.requests, "request")}, with about{" "}
            {number(preview.cost.tokens.input)} tokens in and {number(preview.cost.tokens.output)} out.
            Samples that already have an answer are not asked again.
          </p>
          <Button primary onClick={() => ask("run", preview.where)}>
            Run
          </Button>
        </Notice>
      )}
      {preview?.prompts?.map((messages, at, all) => (
        <Fold
          open={at === 0}
          title={`The prompt for the first sample${all.length > 1 ? `, part ${at + 1}` : ""}`}
        >
          {messages.map(({ content }) => (
            <pre>{content}</pre>
          ))}
        </Fold>
      ))}
      {shown?.results && (
        <Results
          name={shown.name}
          results={shown.results}
          isEdited={shown.isEdited}
          isDocument={isDocument}
          onSummarise={() => summarise(shown.name)}
          onVerify={(column) => onVerify({ column })}
        />
      )}
    </>
  );
}
