import type { VNode } from "preact";
import type { MappedField, ReadOptions } from "../../src/datasets/types";
import type { ToDataset } from "../../src/extension/webview-protocol";
import type { SplitMode } from "../../src/solution/types";
import { Notice, Select } from "../shared/controls";
import { plural } from "../shared/format";
import { post } from "../shared/host";
import { Button } from "../shared/toolkit";

const FIELDS: [MappedField, string][] = [
  ["prompt", "Problem or prompt"],
  ["response", "Solution or response"],
  ["labels", "Step labels"],
  ["answer", "Gold answer"],
  ["id", "Id"],
  ["system", "System prompt"],
  ["query", "Query, added to the prompt"],
  ["rejected", "Rejected response"],
];
const SPLIT_MODES: SplitMode[] = [
  "auto",
  "markers",
  "numbered",
  "headings",
  "paragraphs",
  "lines",
  "sentences",
];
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
const PREVIEWED_STEPS = 4;

export type Mapping = ToDataset & { type: "fields" };

export function FieldPicker({
  mapping: { preview, read, isRequired },
  onClose,
}: {
  mapping: Mapping;
  onClose(): void;
}): VNode {
  const change = (options: ReadOptions): void =>
    post({ type: "previewFields", read: { ...read, ...options } });
  const paths = preview.fields.map(({ path, sample }): [string, string] => [path, `${path}  ·  ${sample}`]);
  const isUsable = preview.rows.some((row) => !("error" in row));
  function apply(): void {
    post({ type: "applyFields", read });
    onClose();
  }
  return (
    <main class="scroller page">
      <h1>Which fields hold what?</h1>
      <p class="muted">
        {isRequired && "Misstep cannot read this file by itself. "}The choice is remembered for this file,
        which is never changed.
      </p>
      <div class="pair">
        <div class="form">
          {FIELDS.map(([field, title]) => (
            <label>
              {title}
              <Select
                label={title}
                value={read.mapping?.[field] ?? ""}
                options={[["", "its usual key, if any"], ...paths]}
                onChange={(path) => change({ mapping: { ...read.mapping, [field]: path || undefined } })}
              />
            </label>
          ))}
          <label>
            Split text into steps by
            <Select
              label="Split text into steps by"
              value={read.splitBy ?? "auto"}
              options={SPLIT_MODES.map((mode) => [mode, mode])}
              onChange={(splitBy) => change({ splitBy })}
            />
          </label>
          <label>
            A label of 0 means
            <Select<"" | "wrong" | "neutral">
              label="A label of 0 means"
              value={read.zeroLabel ?? ""}
              options={[
                ["", "neutral if the file has −1, else wrong"],
                ["wrong", "wrong"],
                ["neutral", "neutral"],
              ]}
              onChange={(meaning) => change({ zeroLabel: meaning || undefined })}
            />
          </label>
          <label>
            Text encoding
            <Select
              label="Text encoding"
              value={read.encoding ?? ""}
              options={ENCODINGS}
              onChange={(encoding) => change({ encoding: encoding || undefined })}
            />
          </label>
          <div class="row actions">
            <Button primary disabled={!isUsable} onClick={apply}>
              Use these fields
            </Button>
            {!isRequired && <Button onClick={onClose}>Cancel</Button>}
          </div>
        </div>
        <section aria-label="Preview" aria-live="polite">
          <h2>The first rows, read this way</h2>
          {preview.rows.map((row) =>
            "error" in row ? (
              <Notice kind="warning">{row.error}</Notice>
            ) : (
              <div class="card">
                <strong>{row.problem}</strong>
                <ol>
                  {row.steps.slice(0, PREVIEWED_STEPS).map((step) => (
                    <li>{step}</li>
                  ))}
                </ol>
                <p class="muted">
                  {plural(row.steps.length, "step")}
                  {row.goldAnswer && `, gold answer ${row.goldAnswer}`}
                </p>
              </div>
            ),
          )}
        </section>
      </div>
    </main>
  );
}
