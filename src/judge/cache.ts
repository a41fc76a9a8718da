import { readFile } from "node:fs/promises";
import { z } from "zod";
import { writeAtomically } from "../support/atomic-file";
import { cachePath } from "../support/cache";
import { writeFile } from "../support/disk";
import { messageOf } from "../support/errors";
import type { Job } from "../support/job";
import type { Tokens } from "../support/token-tally";
import type { WritablePath } from "../support/writable-path";

const VERSION = 1;

const storedReply = z.object({
  version: z.literal(VERSION),
  text: z.string(),
  cut_off: z.boolean(),
  probabilities: z.array(z.number()).nullable(),
});

/** What a model said, before any parsing, so that a better parser also reads old replies better. */
export interface Reply {
  text: string;
  cutOff: boolean;
  /** Of the allowed answers, where the model can tell. */
  probabilities: number[] | null;
  /** Not cached: a reply from the cache takes none. */
  tokens?: Tokens;
}

// Each version has its own folder, so two releases can share a home without undoing each other's work.
const pathOf = (key: string): WritablePath => cachePath(`judge-${VERSION}`, key.slice(0, 2), `${key}.json`);

/** A damaged entry is as good as none: the judge is asked again. */
export async function cachedReply(key: string): Promise<Reply | null> {
  try {
    const { text, cut_off, probabilities } = storedReply.parse(
      JSON.parse(await readFile(pathOf(key), "utf8")),
    );
    return { text, cutOff: cut_off, probabilities };
  } catch {
    return null;
  }
}

export async function cacheReply(
  key: string,
  { text, cutOff, probabilities }: Reply,
  job: Job,
): Promise<void> {
  const stored: z.infer<typeof storedReply> = { version: VERSION, text, cut_off: cutOff, probabilities };
  // Not flushed: waiting for the disk would slow a run, and an entry that a crash damages is only asked for again.
  await writeAtomically(pathOf(key), (temporary) => writeFile(temporary, JSON.stringify(stored))).catch(
    (error: unknown) => job.onNotice?.(`The judge's reply was not cached. ${messageOf(error)}`),
  );
}
