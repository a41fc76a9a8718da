import { createInterface } from "node:readline";
import type { Given } from "../samples/given";
import { messageOf } from "../support/errors";
import { GraderPool } from "./grader-pool";

// The Python package's child process. Each line in is a request, and each line out its answer, under the same id.

const pool = new GraderPool();

const METHODS = {
  grade: (samples: Given[]) => pool.grade(samples),
  async query({ source, options }: { source: string | object[]; options: object }) {
    const notices: string[] = [];
    const { query } = await import("../library/datasets");
    return {
      lines: await query(source, { ...options, onNotice: (notice) => notices.push(notice) }),
      notices,
    };
  },
};

createInterface({ input: process.stdin })
  .on("line", async (line) => {
    const { id, method, params } = JSON.parse(line) as {
      id: number;
      method: keyof typeof METHODS;
      params: never;
    };
    const answer = await METHODS[method](params).then(
      (result) => ({ result }),
      (error) => ({
        error: messageOf(error),
        isBadInput: error.name === "InputError" || error.name === "UnknownShapeError",
      }),
    );
    process.stdout.write(`${JSON.stringify({ id, ...answer })}\n`);
  })
  // The parent has ended, however it did.
  .on("close", () => process.exit(0));
