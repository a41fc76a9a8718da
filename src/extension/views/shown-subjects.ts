import { InputError } from "../../support/errors";
import type { Subject } from "../subject";
import type { SolutionAction } from "../webview-protocol";

const KEPT = 8;
const LABELLING: SolutionAction["type"][] = ["label", "firstError", "flag", "prefer"];

/**
 * The last few solutions that a webview was sent. A label can be on its way while the extension moves on, as a note
 * is when a click elsewhere ends it, and it must still land on the text that it was given to.
 */
export class ShownSubjects {
  private subjects: Subject[] = [];

  add(subject: Subject | undefined): void {
    if (subject) this.subjects = [...this.subjects.filter((each) => each !== subject), subject].slice(-KEPT);
  }

  /** For an action on a solution that is no longer on show. Only a label still matters then. */
  async actLate(id: number, action: SolutionAction, cursor?: number): Promise<unknown> {
    if (!LABELLING.includes(action.type)) return undefined;
    const subject = this.subjects.find((each) => each.id === id);
    if (!subject)
      throw new InputError(
        "The text changed just as you labelled it, so nothing was saved. Check it and try again.",
      );
    return subject.act(action, cursor);
  }
}
