import type { Token } from "../math/vocabulary";

/**
 * Tells brackets that group from brackets that hold an aside. "(3 + 4)" stays; "(the red ones)" becomes words;
 * "(as 3 + 4 = 7)" is set apart by breaks. Commas outside brackets become breaks too.
 */
export function resolveBrackets(tokens: Token[]): Token[] {
  const open: { at: number; hasRelation: boolean; hasWord: boolean; hasSign: boolean; commas: number[] }[] =
    [];
  const recast = (at: number, kind: Token["kind"]): void => void (tokens[at] = { ...tokens[at], kind });
  const abandon = (): void => {
    for (const { at, commas } of open.splice(0)) {
      recast(at, "unknown");
      for (const comma of commas) recast(comma, "break");
    }
  };
  tokens.forEach((token, at) => {
    const inner = open.at(-1);
    if (token.kind === "open")
      open.push({ at, hasRelation: false, hasWord: false, hasSign: false, commas: [] });
    else if (token.kind === "close" && inner) {
      open.pop();
      const isLimit = /^[_^]$/.test(tokens[inner.at - 1]?.text ?? "");
      if (inner.hasRelation && !isLimit) {
        // The X = 4 of P(X = 4) is an event, not a claim.
        const isAside =
          token.text === ")" && (tokens[inner.at].spaced || tokens[inner.at - 1]?.kind !== "symbol");
        if (isAside) for (const edge of [inner.at, at, ...inner.commas]) recast(edge, "break");
        else for (let within = inner.at; within <= at; within++) recast(within, "unknown");
      } else if (
        inner.hasWord &&
        !inner.hasSign &&
        token.text === ")" &&
        (!token.region || tokens[inner.at + 1].kind === "word")
      ) {
        // "20(price of a pen)" is a product.
        const isFactor = !tokens[inner.at].spaced && !token.region && tokens[inner.at - 1]?.kind !== "word";
        for (let within = inner.at; within <= at; within++) recast(within, isFactor ? "unknown" : "word");
      } else if (open.length > 0) open.at(-1)!.hasSign ||= inner.hasSign;
    } else if (token.kind === "close") recast(at, "unknown");
    else if (token.text === "\n" && !token.region) abandon();
    else if (token.kind === "comma") void (inner ? inner.commas.push(at) : recast(at, "break"));
    else if (!inner) return;
    else if (token.kind === "relation") inner.hasRelation = true;
    else if (token.kind === "word") inner.hasWord = true;
    else if (token.kind === "operator" || token.kind === "function") inner.hasSign = true;
  });
  abandon();
  return tokens;
}
