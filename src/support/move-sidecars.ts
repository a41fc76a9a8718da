import { existsSync } from "node:fs";
import { sep } from "node:path";
import { companionsOf, ownName } from "./companions";
import { moveWithoutReplacing } from "./disk";
import { causeOf, errorCode } from "./errors";

/** Where a path is after a move, if it is what was moved or lies inside that. */
export function movedPath(path: string, from: string, to: string): string | undefined {
  return path === from || path.startsWith(from + sep) ? to + path.slice(from.length) : undefined;
}

/**
 * Takes the sidecars of a file or folder that has been moved along, and their own sidecars too. None replaces a
 * file. Gives a sentence for each that had to stay.
 */
export async function moveSidecars(from: string, to: string): Promise<string[]> {
  const stayed: string[] = [];
  for (const sidecar of await companionsOf(from, undefined, to)) {
    const destination = ownName(to) + sidecar.slice(ownName(from).length);
    try {
      await moveWithoutReplacing(sidecar, destination);
      // What an interrupted run set aside holds results too.
      if (existsSync(`${sidecar}.earlier`))
        await moveWithoutReplacing(`${sidecar}.earlier`, `${destination}.earlier`);
      stayed.push(...(await moveSidecars(sidecar, destination)));
    } catch (error) {
      const cause = errorCode(error) === "EEXIST" ? `${destination} already exists` : causeOf(error);
      stayed.push(`${sidecar} was not moved with its file: ${cause}.`);
    }
  }
  return stayed;
}
