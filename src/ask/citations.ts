import { quoteFinder } from "../judge/parse/locate";
import type { Block, Citation } from "./types";

export interface Quote {
  /** Where the judge says that it is; NaN if it does not say. */
  step: number;
  text: string;
}

const ESCAPES: Record<string, string> = { "\t": "\\t", "\r": "\\r", "\n": "\\n" };

/** Looks each quote up in what the judge was shown. Its own step number only decides between several places. */
export function citationsOf(quotes: Quote[], blocks: Block[]): Citation[] {
  const places = blocks.map(({ step, text }) => ({ step, text, find: quoteFinder(text) }));
  const response = places.filter(({ step }) => step !== null);
  const findAcross = quoteFinder(response.map(({ text }) => text).join("\n"));

  function stepOf({ step: named, text }: Quote): number | null | undefined {
    const likeliestFirst = [...response.filter(({ step }) => step === named), ...response];
    const place = [...likeliestFirst, ...places].find(({ find }) => find(text));
    if (place) return place.step;
    let offset = findAcross(text)?.start;
    return offset === undefined
      ? undefined
      : response.find(({ text }) => (offset! -= text.length + 1) < 0)!.step;
  }

  return quotes.map((quote) => {
    // In JSON, an unescaped \times is a tab, and a tool call's arguments hold their escapes as text.
    const escaped = quote.text.replace(/[\t\r\n]/g, (control) => ESCAPES[control]);
    for (const text of new Set([quote.text, escaped, JSON.stringify(quote.text).slice(1, -1)])) {
      const step = /[\p{L}\p{N}]/u.test(text) ? stepOf({ ...quote, text }) : undefined;
      if (step !== undefined) return { step, quote: text, found: true };
    }
    return { step: null, quote: quote.text, found: false };
  });
}
