import type { ComponentChildren, VNode } from "preact";

interface SelectProps<T> {
  label: string;
  value: T;
  options: [value: T, title: string][];
  onChange(value: NoInfer<T>): void;
}

/** The browser's own: the toolkit's dropdown loses its value and reacts to Ctrl+S. */
export function Select<T extends string | number>({
  label,
  value,
  options,
  onChange,
}: SelectProps<T>): VNode {
  return (
    <select
      aria-label={label}
      title={label}
      value={value}
      onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex][0])}
    >
      {options.map(([each, title]) => (
        <option value={each}>{title}</option>
      ))}
    </select>
  );
}

export function Notice({
  kind = "info",
  children,
}: {
  kind?: "info" | "warning" | "error";
  children: ComponentChildren;
}): VNode {
  return (
    <div class={`notice ${kind}`} role={kind === "error" ? "alert" : undefined}>
      {children}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <h1>{title}</h1>
      {children}
    </div>
  );
}

export function Fold({
  title,
  open,
  children,
}: {
  title: string;
  open?: boolean;
  children: ComponentChildren;
}): VNode {
  return (
    <details open={open}>
      <summary>{title}</summary>
      {children}
    </details>
  );
}

/** A share from 0 to 1, coloured by its surroundings. The number always stands beside it. */
export function Bar({ share }: { share: number }): VNode {
  return (
    <span class="bar" aria-hidden="true">
      <span style={{ width: `${Math.max(2, share * 100)}%` }} />
    </span>
  );
}

/** Something said about a step, after the name of who says it. */
export function Remark({
  source,
  kind = "",
  children,
}: {
  source: string;
  kind?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <div class={`remark ${kind}`}>
      <span class="source">{source}</span> {children}
    </div>
  );
}
