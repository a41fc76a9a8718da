import type { VNode } from "preact";
import type { FieldMapping, MappedField, NO_FIELD, ReadOptions } from "../../src/datasets/types";
import type { FieldPreview } from "../../src/engine/workbench/types";
import type { ToDataset } from "../../src/extension/webview-protocol";
import { Notice } from "../shared/controls";
import { plural } from "../shared/format";
import { post, request } from "../shared/host";
import { Button } from "../shared/toolkit";
import { FieldTree } from "./field-tree";
import { withoutFlags } from "./reading";
import { ReadingOptions } from "./reading-options";
import { ReadingReasons } from "./reading-reasons";

const PREVIEWED_STEPS = 4;
const NONE: typeof NO_FIELD = "none";

export type Mapping = ToDataset & { type: "fields" };

export function FieldPicker({
  mapping: { preview, isRequired },
  onClose,
}: {
  mapping: Mapping;
  onClose(): void;
}): VNode {
  const { read, reading, problem, tree, rows } = preview;
  const change = (options: ReadOptions): void =>
    post({ type: "previewFields", read: { ...read, ...options } });
  const roles = rolesIn(preview);
  const isUsable = rows.some((row) => !("error" in row));
  const isChanged =
    Object.values(read.mapping ?? {}).some(Boolean) ||
    read.rowsKey !== undefined ||
    read.firstErrorBase !== undefined;
  // After a failure, which the user is told of, the choice is still there to be used.
  const apply = (isToBeSaved: boolean): void =>
    void request({ type: "applyFields", read, isToBeSaved }).then(onClose, () => undefined);
  return (
    <>
      <main class="scroller page">
        <h1>Which fields hold what?</h1>
        <p class="muted">
          {reading
            ? `This is a real row, read as ${reading.shape}. Change any role that is wrong.`
            : tree.length > 0 && "This is a real row."}
        </p>
        {problem && (
          <Notice kind={problem.choices.length > 0 ? "info" : "warning"}>
            <p>
              {tree.length > 0 && problem.choices.length === 0 && /^no field/.test(problem.message)
                ? "Misstep cannot tell which field is the problem and which the solution. Pick them below."
                : withoutFlags(problem.message)}
            </p>
            <div class="choices">
              {problem.choices.map(({ title, options }) => (
                <button
                  class="link"
                  onClick={() => change({ ...options, mapping: { ...read.mapping, ...options.mapping } })}
                >
                  {title}
                </button>
              ))}
            </div>
          </Notice>
        )}
        <div class="picker">
          <section aria-label="The row's fields">
            {tree.length > 0 && (
              <FieldTree
                nodes={tree}
                roles={roles}
                onPick={(path, role) => change({ mapping: picked(read.mapping, roles, path, role) })}
              />
            )}
            <ReadingOptions preview={preview} onChange={change} />
          </section>
          <section aria-label="Preview" aria-live="polite">
            {rows.length > 0 && <h2>The first rows, read this way</h2>}
            {reading?.warnings.map((warning) => (
              <Notice kind="warning">{withoutFlags(warning)}</Notice>
            ))}
            {rows.map((row) =>
              "error" in row ? <Notice kind="warning">{row.error}</Notice> : <RowCard {...row} />,
            )}
            <ReadingReasons reasons={preview.reasons} />
          </section>
        </div>
      </main>
      <footer class="row wrap picker-actions">
        <Button primary disabled={!isUsable} title="Remembered in this editor" onClick={() => apply(false)}>
          Use these fields
        </Button>
        <Button
          disabled={!isUsable}
          title="In NAME.fields.json, where the CLI and colleagues find it"
          onClick={() => apply(true)}
        >
          Save beside the data
        </Button>
        {isChanged && (
          <Button
            quiet
            onClick={() => change({ mapping: {}, rowsKey: undefined, firstErrorBase: undefined })}
          >
            Reset to the detected fields
          </Button>
        )}
        {!isRequired && (
          <Button quiet onClick={onClose}>
            Cancel
          </Button>
        )}
      </footer>
    </>
  );
}

function RowCard({
  problem,
  steps,
  attempts,
  goldAnswer,
  firstError,
}: Exclude<FieldPreview["rows"][number], { error: string }>): VNode {
  const facts = [
    plural(steps.length, "step") + (attempts > 1 ? ` in the first of ${attempts} responses` : ""),
    goldAnswer && `gold answer ${goldAnswer}`,
    firstError !== undefined &&
      (firstError < 0 ? "labelled free of errors" : `first error labelled at step ${firstError + 1}`),
  ];
  return (
    <div class="card">
      <strong>{problem}</strong>
      <ol>
        {steps.slice(0, PREVIEWED_STEPS).map((step) => (
          <li>{step}</li>
        ))}
      </ol>
      <p class="muted">{facts.filter(Boolean).join(", ")}</p>
    </div>
  );
}

/** What the reading made of each path; while there is none, what the user has picked so far. */
function rolesIn({ reading, read }: FieldPreview): Map<string, MappedField> {
  const picks = Object.entries(read.mapping ?? {}).map(
    ([role, paths]) => [role, paths && paths !== NONE ? paths.split(",") : []] as const,
  );
  const all = reading ? Object.entries(reading.fields) : picks;
  // A chat holds both the problem and the solution, and is shown as the solution.
  const weightOf = (role: string): number => Number(role === "response" || role === "samples");
  const ordered = all.filter(([role]) => role !== "winner").sort(([a], [b]) => weightOf(a) - weightOf(b));
  return new Map(
    ordered.flatMap(([role, paths]) =>
      paths.map((path) => [path.toLowerCase(), role as MappedField] as const),
    ),
  );
}

function picked(
  mapping: FieldMapping = {},
  roles: Map<string, MappedField>,
  path: string,
  role: MappedField | undefined,
): FieldMapping {
  const before = roles.get(path.toLowerCase());
  const changed = { ...mapping };
  if (before) changed[before] = role ? undefined : NONE;
  if (role === "response" || role === "samples") changed.response = changed.samples = undefined;
  return role ? { ...changed, [role]: path } : changed;
}
