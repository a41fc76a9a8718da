import { realpath } from "node:fs/promises";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { filesOf } from "../datasets/open";
import { withSavedReading } from "../datasets/saved-reading";
import { companionsOf } from "../support/companions";
import { causeOf, InputError } from "../support/errors";

/** The folders that an agent may read under. */
export class Roots {
  private constructor(readonly folders: string[]) {}

  static async of(folders: string[]): Promise<Roots> {
    const real = (folder: string): Promise<string> =>
      realpath(folder).catch((error) =>
        Promise.reject(new InputError(`Cannot read ${folder}: ${causeOf(error)}.`)),
      );
    return new Roots(await Promise.all(folders.map(real)));
  }

  /** The real path of a dataset, once it is sure that neither it nor anything that it brings in leads outside. */
  async allow(given: string): Promise<string> {
    const outside = (what: string): InputError =>
      new InputError(
        `${what} is not under the folders that this server was given: ${this.folders.join(", ")}.`,
      );
    const realOf = (path: string): Promise<string | undefined> => realpath(path).catch(() => undefined);
    const places = await Promise.all(this.folders.map((folder) => realOf(resolve(folder, given))));
    // A path that does not exist gets the same answer as one outside, so that nothing is learnt of those.
    const path = places.find((place) => place && this.holds(place));
    if (!path) throw outside(`"${given}" does not exist, or`);
    const files = (await filesOf(path))?.map((file) => file.path) ?? [];
    const sidecars = await companionsOf(path);
    for (const file of [...files, ...sidecars]) {
      const real = await realOf(file);
      // A given folder's own sidecars stand beside it.
      const isOwn = real === file && sidecars.includes(file);
      if (real && !isOwn && !this.holds(real))
        throw outside(`The link ${relative(dirname(path), file)} leads to a file that`);
    }
    const { requests } = (await withSavedReading(path, {})).options;
    if (requests && !this.holds((await realOf(requests)) ?? requests))
      throw outside("The file of requests that its saved fields name");
    return path;
  }

  private holds(path: string): boolean {
    return this.folders.some((folder) => {
      const way = relative(folder, path);
      return way.split(sep)[0] !== ".." && !isAbsolute(way);
    });
  }
}
