import katex from "katex";
import { LRUCache } from "lru-cache";
import { type Formula, liftFormulas } from "./formulas";

/** Problems taken from the Art of Problem Solving forum still have these. */
const FORUM_MACROS = { "\\plus": "+", "\\minus": "-", "\\equal": "=" };

const cache = new LRUCache<string, Node>({ max: 2000 });

let documentMacros: Record<string, string> = {};

/** Sets the macros of the document on show, for the formulas that are typeset from now on. */
export function defineMacros(macros: Record<string, string>): void {
  if (JSON.stringify(macros) !== JSON.stringify(documentMacros)) cache.clear();
  documentMacros = macros;
}

/** A formula as elements, or as it was written if KaTeX cannot read it. */
export function typeset({ tex, isDisplay, source }: Formula): Node {
  const key = `${isDisplay} ${source}`;
  if (!cache.has(key)) {
    const holder = document.createElement("span");
    try {
      katex.render(tex, holder, {
        displayMode: isDisplay,
        trust: false,
        strict: false,
        maxSize: 20,
        maxExpand: 200,
        macros: { ...FORUM_MACROS, "\\ensuremath": "{#1}", ...documentMacros },
      });
    } catch {
      holder.textContent = source;
    }
    cache.set(key, holder.firstChild!);
  }
  return cache.get(key)!.cloneNode(true);
}

let idleWork = 0;

/** Typesets, while the page is idle, texts that are about to be shown. It drops what an earlier call left. */
export function typesetAhead(texts: string[]): void {
  const formulas = texts
    .flatMap((text) => liftFormulas(text).slots)
    .filter((slot) => typeof slot !== "string");
  function work(deadline: IdleDeadline): void {
    while (formulas.length > 0 && deadline.timeRemaining() > 1) typeset(formulas.shift()!);
    if (formulas.length > 0) idleWork = requestIdleCallback(work);
  }
  cancelIdleCallback(idleWork);
  idleWork = requestIdleCallback(work);
}
