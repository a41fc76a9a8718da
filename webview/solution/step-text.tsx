import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { number } from "../shared/format";
import { RichText } from "../shared/rich-text";
import { Button } from "../shared/toolkit";

/** A step that loops within itself may be a hundred times as long. */
const SHOWN_CHARACTERS = 2500;

export function StepText({ text }: { text: string }): VNode {
  const [shown, setShown] = useState(SHOWN_CHARACTERS);
  if (text.length < 2 * shown) return <RichText text={text} />;
  const end = Math.max(shown / 2, text.lastIndexOf("\n", shown), text.lastIndexOf(". ", shown) + 1);
  return (
    <>
      <RichText text={`${text.slice(0, end)} …`} />
      <Button quiet onClick={() => setShown(shown * 4)}>
        Show more of its {number(text.length)} characters
      </Button>
    </>
  );
}
