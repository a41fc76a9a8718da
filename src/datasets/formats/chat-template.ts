import type { Turn } from "../types";

const ROLE = "system|developer|user|human|assistant|model|chatbot";

/** What opens a turn, in templates that have tokens of their own. The role is the one group that matches. */
const MARKED_TURN = new RegExp(
  [
    String.raw`<\|im_start\|>(${ROLE})(?:\n|<\|im_sep\|>|$)`,
    String.raw`<\|start_(?:header_id|of_role)\|>(${ROLE})<\|end_(?:header_id|of_role)\|>`,
    String.raw`<\|header_start\|>(${ROLE})<\|header_end\|>`,
    String.raw`<\|im_(${ROLE})\|>\w+<\|im_middle\|>`,
    String.raw`(?:<start_of_turn>|<\|turn>|<seed:bos>)(${ROLE})\b`,
    String.raw`<\|start\|>(${ROLE})(?:<\|message\|>|(?=<\|channel\|>)|$)`,
    String.raw`<[|｜](${ROLE})(?:_TOKEN)?[|｜]>`,
    String.raw`\[(SYSTEM)_PROMPT\]`,
    String.raw`(\[\/?INST\])`,
  ].join("|"),
  "gi",
);

/** Templates in plain words, or decoded without their tokens. They count only from the text's first character. */
const WORDED_TURNS = [
  /(?:^|\n)(system|user|assistant|model)(?:\n|$)/g,
  // Llama 3 has nothing but a token between one turn's last word and the next role.
  /(?<! )(system|user|assistant)(?:\n\n|\n?$)/g,
  /(?:^|\s)(?:### ?)?(System|User|Human|Assistant|SYSTEM|USER|HUMAN|ASSISTANT):/g,
  /(?:^|\n)### (Instruction|Response):/g,
];

const TOKENS =
  /<\|(?:im_end|eot_id|eot|eom_id|end|endoftext|(?:begin|end)_of_text|(?:START|END)_OF_TURN_TOKEN|startoftext)\|>|<｜(?:begin|end)▁of▁sentence｜>|<\/?s>|<(?:bos|eos|end_of_turn|turn\||BOS_TOKEN|seed:eos|sop)>|\[(?:gMASK|\/SYSTEM_PROMPT)\]/g;
const LLAMA_SYSTEM = /^<<SYS>>([^]*?)<<\/SYS>>/;

const ROLES: [RegExp, Turn["role"]][] = [
  [/^(?:system|developer)$/i, "system"],
  [/^(?:user|human|instruction|\[INST\])$/i, "user"],
];

/**
 * The turns of a text that a chat template has rendered, up to the assistant's cue or its reply; undefined for any
 * other text.
 */
export function turnsOfTemplate(text: string): Turn[] | undefined {
  if (/<[|｜]|<start_of_turn>|<seed:|\[INST\]/.test(text)) {
    const turns = cutAt(text, [...text.matchAll(MARKED_TURN)]);
    // A problem may quote a template, but then it neither starts nor ends as one.
    const start = text.replace(TOKENS, "").trimStart().search(MARKED_TURN);
    if (turns && (start === 0 || isCued(turns))) return turns;
  }
  if (!/assistant|model|### Response/i.test(text)) return undefined;
  for (const opening of WORDED_TURNS) {
    const turns = cutAt(text, inTurn([...text.matchAll(opening)]));
    const isOpened = text.trimStart().search(opening) === 0 || text.startsWith("Below is an instruction");
    if (turns?.at(-1)!.role === "assistant" && (isOpened || isCued(turns))) return turns;
  }
}

/** It ends by handing over to the assistant, perhaps with its thinking already opened or closed. */
function isCued(turns: Turn[]): boolean {
  const { role, content } = turns.at(-1)!;
  return (
    role === "assistant" && /^(?:<\/?think>|\s|let(?:'s| me) (?:think|solve)[^\n]{0,30}\.)*$/i.test(content)
  );
}

function roleOf(start: RegExpExecArray): Turn["role"] {
  const name = start.slice(1).find(Boolean)!;
  return ROLES.find(([names]) => names.test(name))?.[1] ?? "assistant";
}

/** A problem may have "system" or "model" on a line of its own, but then it is not that role's turn to speak. */
function inTurn(starts: RegExpExecArray[]): RegExpExecArray[] {
  const kept: RegExpExecArray[] = [];
  const assistantsName = starts.findLast((start) => roleOf(start) === "assistant")?.[1];
  for (const start of starts) {
    const [role, before] = [roleOf(start), kept.length > 0 ? roleOf(kept.at(-1)!) : undefined];
    const isDue =
      role === "assistant"
        ? before === "user" && start[1] === assistantsName
        : role === "user"
          ? before !== "user"
          : !before;
    if (isDue) kept.push(start);
  }
  return kept;
}

function cutAt(text: string, starts: RegExpExecArray[]): Turn[] | undefined {
  const clean = (from: number, to?: number): string => text.slice(from, to).replace(TOKENS, "").trim();
  const turns = starts.flatMap((start, at): Turn[] => {
    const role = roleOf(start);
    const content = clean(start.index + start[0].length, starts[at + 1]?.index);
    const [system, instructions] = LLAMA_SYSTEM.exec(content) ?? [];
    if (!system) return [{ role, content }];
    return [
      { role: "system", content: instructions.trim() },
      { role, content: content.slice(system.length).trim() },
    ];
  });
  if (!turns.some(({ role }) => role === "user")) return undefined;
  const preamble = clean(0, starts[0].index);
  return preamble ? [{ role: "system", content: preamble }, ...turns] : turns;
}
