import { InputError } from "./errors";

/** Every stored format carries a version; one from a later release is refused rather than misread. */
export function refuseNewerVersion(found: unknown, supported: number, what: string): void {
  if (typeof found === "number" && found > supported) {
    throw new InputError(
      `${what} has format version ${found}, but this Misstep reads up to version ${supported}. Update Misstep to open it.`,
    );
  }
}
