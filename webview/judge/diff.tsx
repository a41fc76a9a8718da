import { diffWordsWithSpace } from "diff";
import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";

export function Diff({
  title,
  before,
  after,
  children,
}: {
  title: string;
  before: string;
  after: string;
  children?: ComponentChildren;
}): VNode {
  const changes = useMemo(() => {
    const whole = [
      { value: before, removed: true, added: false },
      { value: after, removed: false, added: true },
    ];
    // Two texts with little in common read better one after the other than word by word.
    return diffWordsWithSpace(before, after, { maxEditLength: 24 }) ?? whole;
  }, [before, after]);
  return (
    <div class="remark">
      <span class="source">{title}</span>
      <pre class="diff">
        {changes.map(({ value, added, removed }) =>
          added ? <ins>{value}</ins> : removed ? <del>{value}</del> : value,
        )}
      </pre>
      {children}
    </div>
  );
}
