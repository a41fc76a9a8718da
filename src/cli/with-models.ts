import { openLanguageModel } from "../models/chat/open";
import type { DeviceChoice, LanguageModel } from "../models/types";
import { openScorer } from "../scoring/open";
import type { Scorer } from "../scoring/types";
import type { Job } from "../support/job";
import { modelRequest } from "./options";
import { withJob } from "./output";

export interface Models {
  scorer(name: string | undefined): Promise<Scorer>;
  language(name: string): Promise<LanguageModel>;
}

/** Runs a command that opens models, and disposes of them however it ends. */
export function withModels(
  flags: { device?: DeviceChoice },
  work: (open: Models, job: Job) => Promise<void>,
): Promise<void> {
  return withJob(async (job) => {
    const opened: (Scorer | LanguageModel)[] = [];
    const keep = <T extends Scorer | LanguageModel>(model: T): T => {
      opened.push(model);
      return model;
    };
    try {
      await work(
        {
          scorer: (name) => openScorer(modelRequest(name, flags), job).then(keep),
          language: (name) => openLanguageModel(modelRequest(name, flags), job).then(keep),
        },
        job,
      );
    } finally {
      for (const model of opened) await model.dispose();
    }
  });
}
