import { imagePlaceOf } from "./subjects";
import type { JudgeOptions, RaterRequest } from "./types";

type RunOptions = {
  files: string[];
  asking?: JudgeOptions;
  seed?: number;
  fresh?: boolean;
  imageRoot?: string;
};

/** Gives a rater the options of the run that it is for. All but the place of images are for a judge. */
export function forJudging(request: RaterRequest, run: RunOptions): RaterRequest {
  const { files, asking, seed, fresh, imageRoot } = run;
  // The same name may be another picture in another folder.
  const isOneFolder = new Set(files.map((file) => imagePlaceOf(file).folder)).size === 1;
  const imagePlace = isOneFolder ? imagePlaceOf(files[0], imageRoot) : undefined;
  return { ...request, judging: { ...request.judging, ...asking, seed, fresh }, imagePlace };
}
