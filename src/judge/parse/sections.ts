import { type MarkedText, slice, without } from "./marked-text";

const SECTION_TAGS = ["type", "justify", "rubric", "solution", "correction", "eval"] as const;
type SectionTag = (typeof SECTION_TAGS)[number];

const ANY_TAG = `(?:${SECTION_TAGS.join("|")}|answer|think)`;
const NEXT_SECTION = new RegExp(`<${ANY_TAG}>|</rubric>`, "i");

export type Sections = Partial<Record<SectionTag, MarkedText>> & { rest: MarkedText };

/** The tagged parts of a reply. One that is not closed runs up to the next, or to the end. */
export function readSections(body: MarkedText): Sections {
  const sections: Sections = { rest: body };
  // `justify` comes before `rubric`, which holds it.
  for (const tag of SECTION_TAGS) {
    const { rest } = sections;
    const opening = new RegExp(`<${tag}>(?:\\s*<${tag}>)*`, "i").exec(rest.visible);
    if (!opening) continue;
    const start = opening.index + opening[0].length;
    const after = rest.visible.slice(start);
    const closing = after.search(new RegExp(`</${tag}>`, "i"));
    const length = closing >= 0 ? closing : after.search(NEXT_SECTION);
    const end = length >= 0 ? start + length : rest.text.length;
    sections[tag] = slice(rest, start, end);
    sections.rest = without(rest, { start: opening.index, end });
  }
  return sections;
}

const LEFT_OVER = new RegExp(
  `<answer>[^<]{0,20}(?:</answer>|$)|<confidence>[^<]*(?:</confidence>|$)|</?(?:${ANY_TAG}|(?:quote|summary)(?:_[AB])?|step_\\d+)>`,
  "gi",
);

export function withoutTags(text: string): string {
  return text.replace(LEFT_OVER, "");
}

export function plainText(section: MarkedText | undefined): string {
  return withoutTags(section?.text ?? "").trim();
}
