// What a terminal, a web page or a JSON encoder put around a reply.

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /(?:\x1b|\\u001b|\\x1b|\\033)\[[\d;]{0,20}[mK]/g;
const TAG =
  /<\/?(p|div|br|li|ul|ol|tr|td|table|h[1-6]|pre|html|body|blockquote|span|b|i|u|em|strong|code|mark|font)(?: [\w-]+=[^<>]{0,200}| ?\/)?>/gi;
const INLINE = /^(?:span|b|i|u|em|strong|code|mark|font)$/i;
const ENTITIES: Record<string, string> = {
  lt: "<",
  gt: ">",
  amp: "&",
  quot: '"',
  nbsp: " ",
  minus: "-",
  times: "×",
};

/** The reply as a person would read it. */
export function cleaned(reply: string): string {
  const text = reply.replace(COLOUR_CODE, "").replaceAll("\0", "").replaceAll("\r\n", "\n");
  // Without a closing tag, "a<b>c" is mathematics.
  if (!/<\/(?!think|answer)[a-z]|<br/i.test(text)) return text;
  return text
    .replace(TAG, (_, name: string) => (INLINE.test(name) ? "" : "\n"))
    .replace(/&(?:#(\d{2,4})|(lt|gt|amp|quot|nbsp|minus|times));/g, (_, code?: string, name?: string) =>
      code ? String.fromCharCode(Number(code)) : ENTITIES[name!],
    );
}

const ANSWER_FIELD =
  /"(?:final[_ ]?)?answer"\s{0,9}:\s{0,9}(?:"((?:[^"\\\n]|\\.){1,400})"|(-?\d[\d.]{0,99}(?:e[-+]?\d+)?|true|false)|\[([^[\]{}]{1,200})\])/gi;
/** Models often leave LaTeX's backslashes single, so "\frac" is not a form feed and "rac". */
const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-f]{4})|(["\\/])|n(?!eq?\b|ot\b))/gi, (_, code?: string, sign?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (sign ?? "\n"),
  );

/** For a reply that is a JSON object or ends in one: its `answer`, or else its last text. It need not be valid. */
export function fromJson(reply: string): { answer: string } | { text: string } | null {
  if (!/["\d\]el]\s*\}[\s`]*$/.test(reply.slice(-40))) return null;
  const isWhole = /^\s*(?:```(?:json)?\s*)?\{\s*"/.test(reply.slice(0, 200));
  const field = [...(isWhole ? reply : reply.slice(-800)).matchAll(ANSWER_FIELD)].at(-1);
  if (field) return { answer: field[1] ? unescaped(field[1]) : (field[2] ?? field[3].replaceAll('"', "")) };
  const text = isWhole && /: ?"((?:[^"\\]|\\.)*)"\s*\}[\s`]*$/.exec(reply.slice(-8000))?.[1];
  return text ? { text: unescaped(text) } : null;
}
