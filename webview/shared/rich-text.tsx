import MarkdownIt from "markdown-it";
import { type ComponentChildren, h, type VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { type Formula, liftFormulas, SLOT } from "./formulas";
import { typeset } from "./typeset";

type Token = ReturnType<typeof parser.parse>[number];

// No HTML, links or images: what a document says is shown, never followed or loaded.
const parser = new MarkdownIt({ html: false }).disable([
  "link",
  "image",
  "autolink",
  "reference",
  "code",
  "lheading",
  "entity",
  "strikethrough",
]);

interface Props {
  text: string;
  /** Without paragraphs or lists. */
  inline?: boolean;
  /** Even displayed formulas stay in the line. */
  flat?: boolean;
}

/** Markdown with mathematics. It is built as elements from the parser's tokens; no text ever becomes HTML. */
export function RichText({ text, inline, flat }: Props): VNode {
  return useMemo(() => {
    const { markdown, slots } = liftFormulas(text);
    for (const slot of slots) if (flat && typeof slot !== "string") slot.isDisplay = false;
    const content = build(inline ? parser.parseInline(markdown, {}) : parser.parse(markdown, {}), slots);
    return inline ? <span>{content}</span> : <div class="rich">{content}</div>;
  }, [text, inline]);
}

/** One line, which ends in an ellipsis where it has no more room. */
export function Excerpt({ text }: { text: string }): VNode {
  return (
    <span class="excerpt">
      <RichText text={text} inline flat />
    </span>
  );
}

/** A final answer, which is LaTeX without its dollars. */
export function AnswerText({ answer }: { answer: string }): VNode {
  const text = answer.length > 200 ? `${answer.slice(0, 200)}…` : answer;
  return <RichText inline flat text={/[\\^]/.test(text) && !text.includes("$") ? `\\(${text}\\)` : text} />;
}

function build(tokens: Token[], slots: (Formula | string)[]): ComponentChildren[] {
  const open: { token?: Token; children: ComponentChildren[] }[] = [{ children: [] }];
  for (const token of tokens) {
    if (token.nesting === 1) open.push({ token, children: [] });
    else {
      const closed = token.nesting === -1 ? open.pop()! : undefined;
      open.at(-1)!.children.push(closed ? wrap(closed.token!, closed.children) : leaf(token, slots));
    }
  }
  return open[0].children;
}

function wrap(token: Token, children: ComponentChildren[]): ComponentChildren {
  if (token.hidden) return children;
  // A heading inside a step is no part of the page's outline.
  if (token.type === "heading_open") return <p class="heading">{children}</p>;
  return h(token.tag, { start: token.attrGet("start") ?? undefined }, children);
}

function leaf({ type, content, children }: Token, slots: (Formula | string)[]): ComponentChildren {
  if (type === "inline") return build(children ?? [], slots);
  if (type === "softbreak" || type === "hardbreak") return <br />;
  if (type === "hr") return <hr />;
  const isCode = type === "fence" || type === "code_inline";
  const filled = content.split(SLOT).map((piece, at) => {
    const slot = at % 2 ? slots[Number(piece)] : piece;
    return typeof slot === "string" ? slot : isCode ? slot.source : <Typeset {...slot} />;
  });
  return type === "fence" ? <pre>{filled}</pre> : isCode ? <code>{filled}</code> : filled;
}

function Typeset(formula: Formula): VNode {
  const { source, isDisplay } = formula;
  const target = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => target.current!.replaceChildren(typeset(formula)), [source, isDisplay]);
  return <span ref={target} class={isDisplay ? "formula" : undefined} />;
}
