import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ToolCall } from "../../src/solution/run";
import { number } from "../shared/format";
import { Button } from "../shared/toolkit";
import { Code, languageOf, withMarks } from "./code";

const [IN_LINE, SHOWN_CHARACTERS] = [120, 1500];
const SHELL = /^(?:command|cmd|script)$|bash|shell/i;

/** A call with its arguments laid out: short ones in a line, code and long ones in a block. */
export function Call({ call, marked }: { call: ToolCall; marked?: string }): VNode {
  const entries = call.isText ? undefined : entriesOf(call.arguments);
  return (
    <div class="call">
      <strong class="tool-name">{call.name || "A malformed call"}</strong>
      {entries ? (
        <dl>
          {entries.map(([name, value]) => (
            <>
              <dt class="muted">{name}</dt>
              <dd>
                <Value name={name} text={textOf(value)} marked={marked} />
              </dd>
            </>
          ))}
        </dl>
      ) : (
        call.arguments.trim() && (
          <Block
            text={call.arguments.trimEnd()}
            language={languageOf(call.arguments) ?? (call.isText ? "bash" : undefined)}
            marked={marked}
          />
        )
      )}
    </div>
  );
}

function entriesOf(written: string): [string, unknown][] | undefined {
  try {
    const value = JSON.parse(written);
    return value && typeof value === "object" && !Array.isArray(value) ? Object.entries(value) : undefined;
  } catch {
    return undefined;
  }
}

function textOf(value: unknown): string {
  // Without its quotes, the text "21" would pass for a number.
  if (typeof value === "string") return /^(?:-?[\d.]+|true|false|null|)$/.test(value) ? `"${value}"` : value;
  const line = JSON.stringify(value, null, 1).replace(/\n */g, " ");
  if (line.length <= IN_LINE) return line;
  // One item to a line reads better than one field to a line.
  return Array.isArray(value)
    ? `[\n${value.map((item) => `  ${JSON.stringify(item)}`).join(",\n")}\n]`
    : JSON.stringify(value, null, 2);
}

function Value({ name, text, marked }: { name: string; text: string; marked?: string }): VNode {
  if (text.length <= IN_LINE && !text.includes("\n"))
    return <code>{marked ? withMarks(text, marked) : text}</code>;
  return (
    <Block
      text={text}
      language={languageOf(text) ?? (SHELL.test(name) ? "bash" : undefined)}
      marked={marked}
    />
  );
}

function Block({ text, language, marked }: { text: string; language?: string; marked?: string }): VNode {
  const [shown, setShown] = useState(SHOWN_CHARACTERS);
  const end = text.length < 1.5 * shown ? text.length : shown;
  return (
    <>
      <Code text={text.slice(0, end)} language={language} marked={marked} />
      {end < text.length && (
        <Button quiet onClick={() => setShown(shown * 8)}>
          Show more of its {number(text.length)} characters
        </Button>
      )}
    </>
  );
}
