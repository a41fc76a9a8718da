import type { ToPanel } from "../../src/extension/webview-protocol";
import { Labeller } from "../solution/labeller";
import { type Awaited, Keyboard, type KeyPress, type KeyTarget, type Shortcut } from "./keyboard";
import type { Link } from "./link";
import { awaitedByStepKey, stepShortcuts } from "./step-shortcuts";

/** What keys do in the panel beside a text editor. */
export class PanelKeys implements KeyTarget {
  readonly labeller: Labeller;
  readonly keyboard = new Keyboard(this, () => this.labeller.onChange());
  private isUndoing = false;

  constructor(link: Link) {
    this.labeller = new Labeller(link);
    this.labeller.onAnswer = (hasFailed) => (hasFailed ? this.keyboard.drop() : this.keyboard.play());
  }

  get shortcuts(): Shortcut[] {
    if (!this.labeller.view) return [];
    return [...stepShortcuts(this.labeller), { keys: ["u"], title: "undo", run: () => void this.undo() }];
  }

  awaitedBy(key: string): Awaited | undefined {
    return this.isUndoing ? "extension" : awaitedByStepKey(this.labeller, key);
  }

  type(press: KeyPress): boolean {
    return this.labeller.type(press);
  }

  receive(message: ToPanel): void {
    const { labeller } = this;
    if (message.type === "cursor") labeller.show(labeller.view, message.step);
    else {
      const isOtherProblem = message.solution?.problem !== labeller.view?.problem;
      if (isOtherProblem && !this.isUndoing) this.keyboard.drop();
      labeller.isStale = message.isStale;
      labeller.show(message.solution, isOtherProblem ? 0 : undefined);
    }
    this.keyboard.play();
  }

  /** The extension puts the cursor back before it answers. */
  private async undo(): Promise<void> {
    this.isUndoing = true;
    await this.labeller.ask({ type: "undo" });
    this.isUndoing = false;
    this.keyboard.play();
  }
}
