const COMMAND = new RegExp(
  [
    /```[^]*?(?:```|$)|`[^`\n]+`/,
    /\\(?<style>textbf|emph|textit|underline|texttt|paragraph|(?:sub)*section)\*?\{(?<styled>(?:[^{}]|\{[^{}]*\})*)\}/,
    /\\(?<reference>eqref|ref)\{(?<key>[^{}]*)\}/,
    /(?<item>^[ \t]*\\item\b(?:\[(?<tag>[^\]]*)\])?[ \t]*)/,
    /(?<unseen>\\label\{[^{}]*\}|\\(?:noindent|newpage|qedhere|qed)\b[ \t]*|\\(?:begin|end)\{(?:enumerate|itemize|center)\})/,
    // In "about ~5", "5~10" and "a~b" the tilde is no space.
    /(?<tie>(?<=[\w.\ue001])~(?=[A-Za-z]{2}|\\(?:eq)?ref|\ue000)|(?<=\d)~(?=[A-Za-z])|(?<=[A-Za-z.]{2})~(?=\d))/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gm",
);
const MARKS: Record<string, string> = { emph: "*", textit: "*", underline: "*", texttt: "`" };

/** LaTeX's commands for running text, as Markdown. The formulas must have been taken out. */
export function latexAsMarkdown(text: string): string {
  return text.replace(COMMAND, (source, ...rest) => {
    const { style, styled, reference, key, item, tag, unseen, tie } = rest.at(-1) as Record<
      string,
      string | undefined
    >;
    if (style) {
      const mark = MARKS[style] ?? "**";
      return latexAsMarkdown(styled!).replace(/\S(?:[^]*\S)?/, (words) => mark + words + mark);
    }
    if (reference) return reference === "eqref" ? `(${tagOf(key!)})` : tagOf(key!);
    if (item) return (rest.at(-3) === 0 ? "" : "- ") + (tag ? `${tag} ` : "");
    return tie ? "\u00a0" : unseen ? "" : source;
  });
}

/** A step is typeset alone, so an equation is shown with its label's name, not with a number. */
export function withLabelsAsTags(tex: string): string {
  const canTag = /^\\begin\{(?:equation|align|gather)/.test(tex) && !tex.includes("\\tag");
  return tex.replace(/\\label\{([^{}]*)\}/g, (_, key: string) => (canTag ? `\\tag{${tagOf(key)}}` : ""));
}

const tagOf = (key: string): string => key.replace(/^eqn?:/, "").replace(/[^\p{L}\d.:]/gu, "-");
