import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { WorkbenchStatus } from "../../src/engine/workbench/types";
import { Notice } from "../shared/controls";
import { post, recall, remember } from "../shared/host";
import { Button } from "../shared/toolkit";

/** Says which field became what, and leads to Fields. */
export function ReadingLine({ status: { roles, reading } }: { status: WorkbenchStatus }): VNode | null {
  const unread = reading.unread.map(({ path }) => path).join(", ");
  const parts = unread ? [...roles, ["unread", unread]] : roles;
  if (parts.length === 0) return null;
  return (
    <button
      class="reading muted"
      title={parts.map((part) => part.join(": ")).join("\n")}
      onClick={() => post({ type: "previewFields" })}
    >
      {parts.map(([title, paths]) => (
        <span>
          {title}: <code>{paths}</code>
        </span>
      ))}
    </button>
  );
}

/** The engine words its warnings for a terminal too; here, Fields does what the flags do. */
export const withoutFlags = (message: string): string =>
  message.replace(/ ?(?:If (?:that|another field) is the solution, name|Name) (?:it|them) with --.*$/, "");

export function ReadingWarnings({ warnings }: { warnings: string[] }): VNode | null {
  const [dismissed, setDismissed] = useState(recall<string[]>("dismissedWarnings", []));
  const shown = warnings.filter((warning) => !dismissed.includes(warning));
  if (shown.length === 0) return null;
  function dismiss(): void {
    remember("dismissedWarnings", warnings);
    setDismissed(warnings);
  }
  return (
    <div class="reading-warning">
      <Notice kind="warning">
        <div class="row">
          <div class="spacer">
            {shown.map((warning) => (
              <div>{withoutFlags(warning)}</div>
            ))}
          </div>
          <Button quiet onClick={dismiss}>
            Dismiss
          </Button>
        </div>
      </Notice>
    </div>
  );
}
