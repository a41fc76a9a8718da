import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../../scripts/lib/processes";

// Each release made its own files, through test/reference/pin-release.ts. They are never changed.
const PINNED = join(ROOT, "test", "fixtures", "releases");

export const releaseFolder = (release: string) => join(PINNED, release);

export const RELEASES = readdirSync(PINNED).map((release) => ({
  release,
  folder: releaseFolder(release),
  pinned: JSON.parse(readFileSync(join(releaseFolder(release), "interface.json"), "utf8")),
}));
