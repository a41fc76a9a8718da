import type { ComponentChildren, VNode } from "preact";
import { isInEditor, post } from "../shared/host";

export interface SampleSet {
  file: string;
  /** Each becomes one of the view's filters. */
  filters: { where: string; title: string }[];
}

export function openSamples({ file, filters }: SampleSet): void {
  post({ type: "openRows", file, filters: filters.filter(({ where }) => where) });
}

/** In a saved report there is no dataset to open, so it is plain text. */
export function SamplesLink({ children, ...set }: SampleSet & { children: ComponentChildren }): VNode {
  if (!isInEditor) return <>{children}</>;
  return (
    <button class="link" title="Open these samples" onClick={() => openSamples(set)}>
      {children}
    </button>
  );
}

export function stepFilter({ from, to }: { from: number; to: number }): SampleSet["filters"][number] {
  return from === to
    ? { where: `train_step == ${from}`, title: `Training step ${from}` }
    : { where: `train_step >= ${from} and train_step <= ${to}`, title: `Training steps ${from}–${to}` };
}
