import { isObject } from "../formats/fields";
import type { Container } from "./container";
import { mapRows } from "./map-rows";

export const SIMPLE_EVALS_ROWS = "convos";
const ENTITIES: Record<string, string> = {
  "&lt;": "<",
  "&gt;": ">",
  "&amp;": "&",
  "&#34;": '"',
  "&#39;": "'",
};

export function isSimpleEvals(outline: unknown): boolean {
  return isObject(outline) && Array.isArray(outline.htmls) && "metrics" in outline;
}

/** simple-evals keeps each conversation's gold answer and score only in a report, in a list beside the conversations. */
export function simpleEvalsContainer({ document }: Container): Container {
  const reports = mapRows(document!.valuesAt([["htmls"]]), (html) => {
    const stated = (what: string): string | undefined =>
      new RegExp(`<p>${what}: ([^<]*)</p>[^]{0,2000}$`).exec(String(html).slice(-4000))?.[1];
    const answer = stated("Correct Answer")?.replace(
      /&(?:\w+|#\d+);/g,
      (entity) => ENTITIES[entity] ?? entity,
    );
    return [{ gold: answer === "None" ? undefined : answer, score: stated("Score") }];
  });
  const conversations = document!.valuesAt([[SIMPLE_EVALS_ROWS]]);
  return {
    ...conversations,
    seekable: false,
    async *batches() {
      const results: string[] = [];
      for await (const batch of reports.batches())
        for (const { bytes } of batch) results.push(String(bytes) || "{}");
      let row = 0;
      for await (const batch of conversations.batches()) {
        yield batch.map((record) => {
          const result = results[row++] ?? "{}";
          const [before, after] = ['{"messages":', result === "{}" ? "}" : `,${result.slice(1)}`].map(
            (text) => Buffer.from(text),
          );
          return { ...record, bytes: Buffer.concat([before, record.bytes, after]) };
        });
      }
    },
  };
}
