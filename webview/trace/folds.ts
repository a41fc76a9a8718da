import type { SolutionView } from "../../src/extension/webview-protocol";
import type { Loop } from "../../src/trace/types";
import { sectionAt } from "./kinds";

/** A trace of no more steps is shown unfolded. */
const SHORT = 24;

export const isFoldable = ({ steps }: SolutionView): boolean => steps.length > SHORT;

/** Which sections of a trace are open, and which loops show all their turns. Both are known by their first step. */
export class Folds {
  private sections = new Map<number, boolean>();
  private loops = new Set<number>();
  private areAllOpen?: boolean;
  /** Beside an editor, a long trace is all outline until the cursor is used. A row shows its first step at once. */
  private isInUse = false;

  /** Unless it was folded by hand, the section that the cursor is in is open. */
  isOpen(view: SolutionView, section: number, cursor: number): boolean {
    const { trace, steps } = view;
    const usual =
      (this.areAllOpen ?? steps.length <= SHORT) ||
      ((this.isInUse || !view.isEditable) && sectionAt(trace!, cursor) === section);
    return this.sections.get(trace!.sections[section].start) ?? usual;
  }

  set(view: SolutionView, section: number, isOpen: boolean): void {
    this.sections.set(view.trace!.sections[section].start, isOpen);
  }

  /** The cursor never stands where it cannot be seen. */
  reveal(view: SolutionView, step: number): void {
    this.isInUse = true;
    const start = view.trace?.sections[sectionAt(view.trace, step)].start;
    if (start !== undefined && this.sections.get(start) === false) this.sections.delete(start);
  }

  toggleAll({ steps }: SolutionView): void {
    this.areAllOpen = !(this.areAllOpen ?? steps.length <= SHORT);
    this.sections = new Map();
  }

  showTurns({ start }: Loop): void {
    this.loops.add(start);
  }

  /** The loops whose repeats are out of sight. The last step stays, to show how the loop ends. */
  foldedLoops(view: SolutionView, cursor: number): Loop[] {
    if (!view.trace || !isFoldable(view)) return [];
    return view.trace.loops.filter(
      ({ start, repeats_from, end }) =>
        end - 1 > repeats_from && !this.loops.has(start) && !(cursor >= repeats_from && cursor < end - 1),
    );
  }
}
