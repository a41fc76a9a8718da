import { latexAsMarkdown, withLabelsAsTags } from "./latex-text";

export interface Formula {
  tex: string;
  isDisplay: boolean;
  /** As it was written, for when it cannot be typeset. */
  source: string;
}

/** Stands in for the formula or literal of that number while Markdown is parsed. */
export const SLOT = /\ue000(\d+)\ue001/;

const TOKEN = new RegExp(
  [
    /(?<code>```[^]*?(?:```|$)|`[^`\n]+`)/,
    /\$\$(?<display>[^]{1,5000}?)\$\$|\\\[(?<bracketed>[^]{1,5000}?)\\\]/,
    /(?<environment>\\begin\{(?<name>(?:align|equation|gather|alignat|eqnarray)\*?|aligned|cases|array|[pbv]?matrix)\}[^]{1,5000}?\\end\{\k<name>\})/,
    /\\\((?<inline>[^]{1,2000}?)\\\)/,
    /(?<bare>\\boxed\{(?:[^{}]|\{[^{}]*\}){0,200}\})/,
    // "$5 and $7" are prices: a formula ends without a space unless it holds LaTeX, and no digit follows it.
    /\$(?<dollar>(?:\\.|[^$\\\n]){1,2000}?)(?<=\S|\\[a-z][^$]{0,200})\$(?![\d]|<<)/,
    // Multiplication, powers and Python's names are not emphasis.
    /(?<literal>(?<=[\w)\]}²³¹⁰-⁹])\*\*(?=[\d(]|-\d)|(?<=[^\s*([{"“‘])\*(?=[^\s*.,;:!?)\]}"”’]|\.\d)|__\w+__|[\ue000\ue001])|\\./,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** Takes the formulas out of a text, since Markdown would mangle their backslashes, stars and underscores. */
export function liftFormulas(text: string): { markdown: string; slots: (Formula | string)[] } {
  const slots: (Formula | string)[] = [];
  const markdown = text.replace(TOKEN, (source, ...rest) => {
    const { display, bracketed, environment, inline, dollar, bare, literal } = rest.at(-1) as Record<
      string,
      string | undefined
    >;
    const tex =
      display ?? bracketed ?? environment?.replaceAll("{eqnarray", "{align") ?? inline ?? dollar ?? bare;
    if (tex === undefined && literal === undefined) return source;
    slots.push(
      tex === undefined
        ? source
        : { tex: withLabelsAsTags(tex), source, isDisplay: (inline ?? dollar ?? bare) === undefined },
    );
    return `\ue000${slots.length - 1}\ue001`;
  });
  return { markdown: latexAsMarkdown(markdown), slots };
}
