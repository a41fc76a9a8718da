import type { VNode } from "preact";
import type { ReadOptions } from "../../src/datasets/types";
import type { FieldPreview } from "../../src/engine/workbench/types";
import { SPLIT_MODES } from "../../src/solution/types";
import { Select } from "../shared/controls";

const ENCODINGS: [string, string][] = [
  ["", "UTF-8, UTF-16 or Windows-1252"],
  ["gb18030", "Chinese, simplified (GBK)"],
  ["big5", "Chinese, traditional (Big5)"],
  ["shift_jis", "Japanese (Shift JIS)"],
  ["euc-kr", "Korean (EUC-KR)"],
  ["windows-1250", "Central European (Windows-1250)"],
  ["windows-1251", "Cyrillic (Windows-1251)"],
  ["windows-1253", "Greek (Windows-1253)"],
  ["windows-1254", "Turkish (Windows-1254)"],
];

/** What there is to say about a file besides its fields. */
export function ReadingOptions({
  preview,
  onChange,
}: {
  preview: FieldPreview;
  onChange(options: ReadOptions): void;
}): VNode {
  const { read, reading, collections } = preview;
  const rowsKeys = [...new Set([read.rowsKey ?? [], reading?.rowsKey ?? [], collections].flat())];
  return (
    <div class="form">
      {rowsKeys.length > 0 && (
        <Choice
          label="The rows are in"
          value={read.rowsKey ?? ""}
          options={[
            ["", `${reading?.rowsKey ?? "the file itself"} (guessed)`],
            ...rowsKeys.map((key): [string, string] => [key, key]),
          ]}
          onChange={(rowsKey) => onChange({ rowsKey: rowsKey || undefined, mapping: {} })}
        />
      )}
      {reading?.fields.firstError && reading.shape !== "ProcessBench" && (
        <Choice<0 | 1>
          label="The first step is number"
          value={reading.firstErrorBase!}
          options={[
            [0, "0"],
            [1, "1"],
          ]}
          onChange={(firstErrorBase) => onChange({ firstErrorBase })}
        />
      )}
      {reading?.fields.labels && (
        <Choice<"" | "wrong" | "neutral">
          label="A label of 0 means"
          value={read.zeroLabel ?? ""}
          options={[
            ["", "neutral if the file has −1, else wrong"],
            ["wrong", "wrong"],
            ["neutral", "neutral"],
          ]}
          onChange={(meaning) => onChange({ zeroLabel: meaning || undefined })}
        />
      )}
      {reading?.fields.labels && (
        <Choice<"" | "good" | "wrong">
          label="A label of true or 1 means"
          value={read.trueLabel ?? ""}
          options={[
            ["", "what the field's name suggests"],
            ["good", "a good step"],
            ["wrong", "an error"],
          ]}
          onChange={(meaning) => onChange({ trueLabel: meaning || undefined })}
        />
      )}
      {(reading?.shape === "Chat messages" || read.turns) && (
        <Choice<"" | "turns">
          label="In a chat, rate"
          value={read.turns ? "turns" : ""}
          options={[
            ["", "the steps of the last reply"],
            ["turns", "each turn of the assistant as a step"],
          ]}
          onChange={(choice) => onChange({ turns: choice === "turns" || undefined })}
        />
      )}
      {reading &&
        reading.other.length > 0 &&
        (["rewardKey", "advantageKey"] as const).map((key) => (
          <Choice
            label={key === "rewardKey" ? "The total reward is" : "The advantage is"}
            value={read[key] ?? ""}
            options={[
              ["", "found automatically"],
              ["none", "not in the file"],
              ...[...new Set([read[key] ?? [], reading.other].flat())]
                .filter((path) => path !== "none")
                .map((path): [string, string] => [path, path]),
            ]}
            onChange={(path) => onChange({ [key]: path || undefined })}
          />
        ))}
      <Choice
        label="Split text into steps by"
        value={read.splitBy ?? "auto"}
        options={SPLIT_MODES.map((mode) => [mode, mode])}
        onChange={(splitBy) => onChange({ splitBy })}
      />
      <Limit
        label="Token limit of a reply"
        value={read.tokenLimit}
        onChange={(tokenLimit) => onChange({ tokenLimit })}
      />
      <Limit
        label="Character limit of a reply"
        value={read.characterLimit}
        onChange={(characterLimit) => onChange({ characterLimit })}
      />
      <Choice
        label="Text encoding"
        value={read.encoding ?? ""}
        options={ENCODINGS}
        onChange={(encoding) => onChange({ encoding: encoding || undefined })}
      />
    </div>
  );
}

function Limit({
  label,
  value,
  onChange,
}: {
  label: string;
  value?: number;
  onChange(limit?: number): void;
}): VNode {
  return (
    <label title="Where the file has no stop reason, a reply of this length counts as truncated">
      {label}
      <input
        class="limit"
        type="number"
        min={1}
        placeholder="none"
        value={value ?? ""}
        onChange={({ currentTarget: { valueAsNumber } }) =>
          onChange(valueAsNumber >= 1 ? Math.round(valueAsNumber) : undefined)
        }
      />
    </label>
  );
}

function Choice<T extends string | number>(props: Parameters<typeof Select<T>>[0]): VNode {
  return (
    <label>
      {props.label}
      <Select {...props} />
    </label>
  );
}
