import type { VNode } from "preact";
import type { Hideable, Question } from "../../src/ask/types";
import { Fold, Select } from "../shared/controls";
import { Checkbox, Field } from "../shared/toolkit";

/** A question as it is being typed. */
export interface Draft extends Pick<Question, "name" | "question" | "combine"> {
  kind: "boolean" | "choices" | "scale";
  guidance: string;
  choices: string;
  scale: string;
  hide: Hideable[];
}

const HIDEABLE: [Hideable, string][] = [
  ["thinking", "Thinking"],
  ["tool_results", "Tool results"],
  ["system", "System prompt"],
];

export function draftOf({ guidance = [], choices, scale, hide = [], ...rest }: Question): Draft {
  const kind = choices ? "choices" : scale ? "scale" : "boolean";
  return {
    ...rest,
    kind,
    hide,
    guidance: guidance.join("\n"),
    choices: choices?.join("\n") ?? "",
    scale: (scale ?? [1, 5]).join(" to "),
  };
}

export function questionOf({ kind, guidance, choices, scale, hide, ...rest }: Draft): Question {
  const linesOf = (text: string): string[] =>
    text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
  return {
    ...rest,
    guidance: guidance.trim() ? linesOf(guidance) : undefined,
    choices: kind === "choices" ? linesOf(choices) : undefined,
    scale:
      kind === "scale" ? ((scale.match(/(?<!\d)-?\d+/g) ?? []).map(Number) as [number, number]) : undefined,
    hide: hide.length > 0 ? hide : undefined,
  };
}

export function QuestionForm({
  draft,
  onChange,
}: {
  draft: Draft;
  onChange(change: Partial<Draft>): void;
}): VNode {
  const field = (
    name: "name" | "question" | "guidance" | "choices" | "scale",
    label: string,
    rows?: number,
    placeholder?: string,
  ): VNode => (
    <Field
      key={name}
      label={label}
      rows={rows}
      placeholder={placeholder}
      value={draft[name]}
      onInput={(text) => onChange({ [name]: text })}
    />
  );
  return (
    <div class="question-form">
      {field(
        "question",
        "Question",
        2,
        "Does the model claim a success that the tool results do not support?",
      )}
      <Fold title="Guidance: what counts and what does not" open={draft.guidance !== ""}>
        {field("guidance", "One point on each line", 6)}
      </Fold>
      <div class="row wrap">
        <span>Answer</span>
        <Select
          label="The kind of answer"
          value={draft.kind}
          options={[
            ["boolean", "Yes or no"],
            ["choices", "One of several choices"],
            ["scale", "A number on a scale"],
          ]}
          onChange={(kind) => onChange({ kind, combine: undefined })}
        />
      </div>
      {draft.kind === "choices" && field("choices", "Choices, one on each line", 4)}
      {draft.kind === "scale" && field("scale", "Scale")}
      <div class="row wrap" role="group" aria-label="Hide from the judge">
        <span>Hide from the judge</span>
        {HIDEABLE.map(([part, title]) => (
          <Checkbox
            checked={draft.hide.includes(part)}
            onChange={(isHidden) =>
              isHidden !== draft.hide.includes(part) &&
              onChange({
                hide: isHidden ? [...draft.hide, part] : draft.hide.filter((each) => each !== part),
              })
            }
          >
            {title}
          </Checkbox>
        ))}
      </div>
      {field(
        "name",
        `Name, for the column ask.${draft.name || "NAME"}`,
        undefined,
        "Taken from the question",
      )}
    </div>
  );
}
