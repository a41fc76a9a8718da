import { parentPort, workerData } from "node:worker_threads";
import { type Given, gradeGiven } from "../samples/given";
import { InputError, messageOf } from "../support/errors";
import type { Outcome } from "./grader-pool";

// The pool reads from here which sample is being graded, so that it knows whom to blame for a stall.
const progress = new Int32Array(workerData);

parentPort!.on("message", (samples: Given[]) => {
  const outcomes = samples.map((sample, at): Outcome => {
    Atomics.store(progress, 0, at);
    try {
      return gradeGiven(sample);
    } catch (error) {
      return {
        answer: null,
        correct: null,
        error: messageOf(error),
        isBadInput: error instanceof InputError,
      };
    }
  });
  parentPort!.postMessage(outcomes);
});
parentPort!.postMessage("ready");
