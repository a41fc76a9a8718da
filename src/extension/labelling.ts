import * as vscode from "vscode";
import type { EngineClient } from "../engine/client";
import type { FileMethods, LabelEdit, LabelTarget, SolutionLabels } from "../engine/protocol";
import { movedPath } from "../support/move-sidecars";

/** Where an undone label was, so that the view can go back there. */
export interface Whereabouts {
  row?: number;
  attempt?: number;
  step?: number;
}

interface Done {
  target: LabelTarget;
  undo: LabelEdit;
  where: Whereabouts;
}

const UNDO_DEPTH = 1000;

/** Reads and writes labels under the user's name, with an undo history for each file. */
export class Labelling {
  private readonly histories = new Map<string, Done[]>();
  private readonly changed = new vscode.EventEmitter<string>();
  /** Fires with the path of a file whose labels were edited in this window. */
  readonly onChange = this.changed.event;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly files: EngineClient<FileMethods>,
    readonly labeller: () => Promise<string>,
  ) {}

  read(target: LabelTarget): Promise<SolutionLabels> {
    return this.inTurn((labeller) => this.files.call("readLabels", { ...target, labeller }));
  }

  /** Resolves once the edit is on the disk. */
  edit(target: LabelTarget, edit: LabelEdit, where: Whereabouts): Promise<SolutionLabels> {
    return this.inTurn(async (labeller) => {
      const { labels, undo } = await this.files.call("editLabels", { ...target, edit, labeller });
      const history = this.histories.get(target.path) ?? [];
      this.histories.set(target.path, [...history.slice(1 - UNDO_DEPTH), { target, undo, where }]);
      this.changed.fire(target.path);
      return labels;
    });
  }

  /** Undefined when there is nothing to undo. */
  undo(path: string): Promise<(Whereabouts & Pick<LabelTarget, "solution">) | undefined> {
    return this.inTurn(async (labeller) => {
      const history = this.histories.get(path);
      const done = history?.at(-1);
      if (!done) return undefined;
      await this.files.call("editLabels", { ...done.target, edit: done.undo, labeller });
      history!.pop();
      this.changed.fire(path);
      return { ...done.where, solution: done.target.solution };
    });
  }

  /** Lets a file's logs be moved between two labels, and keeps what can be undone there. */
  moving<T>(from: string, to: string, move: () => Promise<T>): Promise<T> {
    return this.inTurn(async () => {
      const result = await move();
      for (const [old, history] of [...this.histories]) {
        const path = movedPath(old, from, to);
        if (!path) continue;
        this.histories.delete(old);
        this.histories.set(
          path,
          history.map((done) => ({ ...done, target: { ...done.target, path } })),
        );
      }
      this.changed.fire(to);
      return result;
    });
  }

  /** Keys come faster than the disk, and an undo must find the label before it in the history. */
  private inTurn<T>(work: (labeller: string) => Promise<T>): Promise<T> {
    const result = this.last.then(this.labeller).then(work);
    this.last = result.catch(() => undefined);
    return result;
  }
}
