import { Decoder } from "../../models/decoder/decoder";
import { LAYOUTS } from "../../models/families";
import { resolveModel } from "../../models/store";
import { Tokenizer } from "../../models/text/tokenizer";
import type { ModelInfo, ModelRequest } from "../../models/types";
import type { Solution } from "../../solution/types";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { type InputFormat, passesFor } from "./passes";

/** A frozen model's view of each step: what a PRM's head reads, and what a new head is trained on. */
export interface StepStates {
  /** `revision` changes whenever the states could, so it can key a cache of them. */
  readonly info: ModelInfo;
  readonly size: number;
  /** One per step: the final hidden state where the step ends, or null beyond the context window. */
  read(solution: Solution, job: Job): Promise<(Float32Array | null)[]>;
  dispose(): Promise<void>;
}

export async function openStepStates(request: ModelRequest, job: Job): Promise<StepStates> {
  const { folder, manifest } = await resolveModel(request.model);
  if (manifest.kind === "builtin") throw new InputError(`${manifest.name} has no hidden states.`);
  const format: InputFormat = {
    layout: LAYOUTS[manifest.kind === "prm" ? manifest.family : "plain"],
    separator: manifest.kind === "prm" ? manifest.separator : undefined,
    tokenizer: await Tokenizer.load(folder),
    contextLength: manifest.decoder.context_length,
  };
  const decoder = await Decoder.open({ folder, manifest }, "states", request.device, job);
  return {
    info: decoder.info,
    size: manifest.decoder.hidden_size,
    read: (solution, job) =>
      decoder.use(job, async (read) => {
        const states: Float32Array[][] = [];
        for await (const { ids, reads } of passesFor(solution, format, job))
          states.push(await read(ids, reads));
        const reached = states.flat();
        // Copies, since the decoder keeps its own for the next call.
        return solution.steps.map((_, step) => reached[step]?.slice() ?? null);
      }),
    dispose: () => decoder.dispose(),
  };
}
