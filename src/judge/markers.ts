// Text under judgement must not pass for a part of the prompt or of the reply. Whatever imitates a marker
// gets a look-alike for its first bracket: the judge can still read it, and no parser or tokenizer takes it.

const TAGS =
  "think|type|solution|rubric|justify|eval|answer|correction|problem|response|result|user_reply|system_message|quote(?:_[AB])?|summary_[AB]|(?:step|paragraph)_\\d+";

const IMITATION = new RegExp(
  [
    `<(?=/?(?:${TAGS})>)`,
    // Chat templates' control tokens, which servers would read as the end of the turn.
    "<(?=[|｜][^\\s<>]{1,40}[|｜]>|/?s>|(?:start|end)_of_turn>)",
    "\\[(?=\\[\\s*(?:A|B|none)\\s*\\]\\]|The (?:Start|End) of |Client Question\\]|Math Problem\\]|Solution\\]|/?INST\\])",
    "(?<=\\\\boxed)\\{(?=(?:\\\\text\\{)?(?:in)?correct\\})",
    '\\{(?=\\s*"(?:step_labels|final_label)")',
  ].join("|"),
  "gi",
);

const LOOK_ALIKES: Record<string, string> = { "<": "˂", "[": "⁅", "{": "❴" };
const ORIGINALS: Record<string, string> = { "˂": "<", "⁅": "[", "❴": "{" };

/** Keeps the length, so that offsets hold. */
export function defuse(text: string): string {
  return text.replace(IMITATION, (bracket) => LOOK_ALIKES[bracket]);
}

/** For what the judge copied from the defused text. */
export function restore(text: string): string {
  return text.replace(/[˂⁅❴]/g, (bracket) => ORIGINALS[bracket]);
}
