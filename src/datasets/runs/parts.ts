import { callOf, resultOf } from "./calls";
import { type Dialect, type Item, joined, objectsIn, textOf } from "./message";

const partsOf = ({ parts }: Item, kind: RegExp): Item[] =>
  objectsIn(parts).filter(({ part_kind }) => typeof part_kind === "string" && kind.test(part_kind));

export const hasToolPart = (item: Item): boolean => partsOf(item, /^tool-/).length > 0;

/** Pydantic AI's requests and responses, which are lists of parts. */
export const parts: Dialect = {
  matches: (items) => items.some(hasToolPart),
  read(item) {
    const said = (kind: RegExp): string => joined(partsOf(item, kind).map(({ content }) => textOf(content)));
    if (item.kind === "response") {
      const calls = partsOf(item, /^tool-call$/).map(callOf);
      return { role: "assistant", text: said(/^text$/), thinking: said(/^thinking$/), calls };
    }
    const results = partsOf(item, /^(?:tool-return|retry-prompt)$/).map((part) =>
      resultOf({ ...part, name: part.tool_name, is_error: part.part_kind === "retry-prompt" || undefined }),
    );
    return { role: "user", text: said(/^user-prompt$/), results };
  },
};
