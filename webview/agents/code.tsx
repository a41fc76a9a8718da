import bash from "highlight.js/lib/languages/bash";
import diff from "highlight.js/lib/languages/diff";
import javascript from "highlight.js/lib/languages/javascript";
import json from "highlight.js/lib/languages/json";
import python from "highlight.js/lib/languages/python";
import sql from "highlight.js/lib/languages/sql";
import { createLowlight } from "lowlight";
import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";

const lowlight = createLowlight({ bash, diff, javascript, json, python, sql });
type Tree = ReturnType<typeof lowlight.highlight>["children"];

/** Beyond this, colouring would hold the page up. */
const LONGEST_COLOURED = 20_000;
/** The first that fits names the language. A text that fits none stays plain, since wrong colours mislead. */
const SIGNS: [string, RegExp][] = [
  ["diff", /^(?:diff --git |@@ -\d+.* @@|--- .*\n\+\+\+ |\*\*\* Begin Patch)/m],
  ["json", /^\s*[[{]\s*["[{\]}\d]/],
  ["python", /^(?:\d+:)?\s*(?:def \w+\(|class \w+.*:$|import [\w.]+$|from [\w.]+ import |print\()/m],
  ["javascript", /^\s*(?:(?:export )?(?:const|let) \w+ = |function \w+\(|import .* from ["'])/m],
  ["sql", /^\s*(?:SELECT\b[^]*\bFROM|INSERT INTO|UPDATE \w+ SET|CREATE TABLE)\b/],
];

export function languageOf(text: string): string | undefined {
  const start = text.slice(0, 4000);
  return SIGNS.find(([, sign]) => sign.test(start))?.[0];
}

interface Props {
  text: string;
  language?: string;
  /** Shown in a mark wherever it stands; the one at `current` stands out. */
  marked?: string;
  current?: number;
}

/** Code or a tool's output. It is built as elements from the highlighter's tree; no text ever becomes HTML. */
export function Code({ text, language = languageOf(text), marked, current }: Props): VNode {
  return useMemo(() => {
    if (marked && text.toLowerCase().includes(marked.toLowerCase()))
      return <pre class="code">{withMarks(text, marked, current)}</pre>;
    const isColoured = language && lowlight.registered(language) && text.length <= LONGEST_COLOURED;
    return <pre class="code">{isColoured ? build(lowlight.highlight(language, text).children) : text}</pre>;
  }, [text, language, marked, current]);
}

function build(tree: Tree): ComponentChildren[] {
  return tree.map((node) =>
    node.type === "element" ? (
      <span class={(node.properties.className as string[]).join(" ")}>{build(node.children)}</span>
    ) : (
      "value" in node && node.value
    ),
  );
}

export function withMarks(text: string, marked: string, current?: number): ComponentChildren[] {
  let offset = 0;
  return text
    .split(new RegExp(`(${marked.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, "i"))
    .map((piece, at) => {
      const start = offset;
      offset += piece.length;
      return at % 2 ? <mark class={start === current ? "current" : undefined}>{piece}</mark> : piece;
    });
}
