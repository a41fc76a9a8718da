import { partsOf } from "../answers";
import { callText, type Move } from "../solution/run";
import type { Solution, Span } from "../solution/types";
import type { Block, Hideable } from "./types";

const HIDES: Record<Hideable, Block["kind"][]> = {
  thinking: ["thinking"],
  tool_results: ["tool_result"],
  system: ["system", "tools"],
};
const THINKING = /<think(?:ing)?>[^]*?(?:<\/think(?:ing)?>|$)/g;
const THINKING_TAGS = /<\/?think(?:ing)?>/g;

/** All of a sample in order, less what is hidden. `solution.text` tells which steps are thinking. */
export function transcriptOf(solution: Solution, hide: Hideable[] = []): Block[] {
  const hidden = hide.flatMap((part) => HIDES[part]);
  const response = solution.run ? solution.run.moves.flatMap(blocksOfMove) : blocksOfSteps(solution);
  return [...blocksOfPrompt(solution), ...response].filter(
    ({ kind, text }) => text.trim() && !hidden.includes(kind),
  );
}

function blocksOfPrompt({ problem, conversation = [], run }: Solution): Block[] {
  const asked = conversation.findLastIndex(({ role }) => role === "user");
  const task = { role: "user", content: problem } as const;
  const turns = asked < 0 ? [...conversation, task] : conversation.with(asked, task);
  return [
    { kind: "tools", step: null, text: (run?.tools ?? []).map((tool) => JSON.stringify(tool)).join("\n") },
    ...turns.flatMap(({ role, content }): Block[] =>
      role === "assistant" ? spoken(content, null, role) : [{ kind: role, step: null, text: content }],
    ),
  ];
}

function blocksOfMove({ actor, thinking = "", said, calls, evidence }: Move, step: number): Block[] {
  return [
    { kind: "thinking", step, text: thinking },
    ...spoken(said, step).map((block) =>
      actor && block.text ? { ...block, text: `${actor}: ${block.text}` } : block,
    ),
    ...calls.map((call): Block => ({ kind: "tool_call", step, text: callText(call) })),
    ...evidence.map(({ source, text }): Block => ({
      kind: source === "tool" ? "tool_result" : source,
      step,
      text: text.trim() ? text : "(empty)",
    })),
  ];
}

function blocksOfSteps({ steps, text: written }: Solution): Block[] {
  const [text, starts] = placesOf(steps, written ?? "") ?? placesOf(steps, steps.join("\n\n"))!;
  const thinking = thinkingIn(text);
  return steps.flatMap(({ length }, step) =>
    cut(text, { start: starts[step], end: starts[step] + length }, thinking, step, "response"),
  );
}

/** The text with where each step starts in it; undefined unless it holds them all. */
function placesOf(steps: string[], text: string): [string, number[]] | undefined {
  const starts: number[] = [];
  let from = 0;
  for (const step of steps) {
    const start = text.indexOf(step, from);
    if (start < 0) return undefined;
    starts.push(start);
    from = start + step.length;
  }
  return [text, starts];
}

const spoken = (text: string, step: number | null, kind: Block["kind"] = "response"): Block[] =>
  cut(text, { start: 0, end: text.length }, thinkingIn(text), step, kind);

function thinkingIn(text: string): Span[] {
  const tagged = [...text.matchAll(THINKING)].map(({ index, 0: all }) => ({
    start: index,
    end: index + all.length,
  }));
  if (tagged.length > 0) return tagged;
  // The chat template may have opened it, or it may be in a channel of its own.
  const { reply, isOpen } = partsOf(text);
  return [{ start: 0, end: isOpen ? text.length : reply.start }];
}

/** A span of the text as blocks of thinking and blocks of `kind`. */
function cut(
  text: string,
  { start, end }: Span,
  thinking: Span[],
  step: number | null,
  kind: Block["kind"],
): Block[] {
  const edges = thinking
    .filter((span) => span.start < end && span.end > start)
    .flatMap((span) => [Math.max(span.start, start), Math.min(span.end, end)]);
  return [start, ...edges].map((from, at) => ({
    kind: at % 2 === 1 ? "thinking" : kind,
    step,
    text: text
      .slice(from, edges[at] ?? end)
      .replace(THINKING_TAGS, "")
      .trim(),
  }));
}
