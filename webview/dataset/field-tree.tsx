import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MappedField } from "../../src/datasets/types";
import type { FieldNode } from "../../src/engine/workbench/types";
import { Select } from "../shared/controls";

const ROLES: [MappedField, string][] = [
  ["prompt", "Problem"],
  ["response", "Solution"],
  ["samples", "Samples"],
  ["reasoning", "Thinking"],
  ["answer", "Gold answer"],
  ["labels", "Step labels"],
  ["firstError", "First error"],
  ["correct", "Right or wrong"],
  ["rejected", "Other response"],
  ["query", "Extra problem text"],
  ["system", "System prompt"],
  ["id", "Id"],
];

interface Props {
  /** By path, in lower case. */
  roles: Map<string, MappedField>;
  onPick(path: string, role: MappedField | undefined): void;
}

/** A real row, in which each value can be given a role. */
export function FieldTree({
  nodes,
  depth = 0,
  ...props
}: Props & { nodes: FieldNode[]; depth?: number }): VNode {
  return (
    <ul class={depth === 0 ? "tree" : undefined}>
      {nodes.map((node) => (
        <Branch key={node.path} node={node} depth={depth} {...props} />
      ))}
    </ul>
  );
}

function Branch({ node, depth, ...props }: Props & { node: FieldNode; depth: number }): VNode {
  const { path, key, sample, holds, children } = node;
  const [wish, setWish] = useState<boolean>();
  const role = props.roles.get(path.toLowerCase());
  const leadsToRole = [...props.roles.keys()].some(
    (used) => used.startsWith(path.toLowerCase()) && /^[.[]/.test(used.slice(path.length)),
  );
  const isOpen =
    wish ?? (leadsToRole || (holds === "object" && depth === 0 && children.length <= 8 && !role));
  // Something has to be the solution, so that role moves only by being given to another field.
  const unused: ["", string][] =
    role === "response" || role === "samples" ? [] : [["", role ? "Not used" : "Use as…"]];
  return (
    <li>
      <div class={`row node${role ? " used" : ""}`} style={{ "--depth": depth }}>
        {children.length > 0 ? (
          <button
            class="twisty"
            aria-label={`Inside ${path}`}
            aria-expanded={isOpen}
            onClick={() => setWish(!isOpen)}
          >
            {isOpen ? "▾" : "▸"}
          </button>
        ) : (
          <span class="twisty" />
        )}
        <span class="key" title={path}>
          {key}
        </span>
        <span class="sample muted" title={sample}>
          {sample}
        </span>
        <Select<MappedField | "">
          label={`Use ${path} as`}
          value={role ?? ""}
          options={[...unused, ...ROLES]}
          onChange={(picked) => props.onPick(path, picked || undefined)}
        />
      </div>
      {isOpen && children.length > 0 && <FieldTree nodes={children} depth={depth + 1} {...props} />}
    </li>
  );
}
