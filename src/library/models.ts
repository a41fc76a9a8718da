import { closeIdleModels, scorers } from "../engine/handlers/open-models";
import { perform } from "../engine/perform";
import { parseDevice } from "../models/decoder/devices";
import type { DeviceChoice, ModelRequest } from "../models/types";
import { ask as askOperation } from "../operations/ask";
import { judge as judgeOperation } from "../operations/judge";
import { givenSample } from "../samples/given";
import { rateSample } from "../scoring/rate";
import type { Job } from "../support/job";
import type * as Api from "./api";
import { inputOf } from "./datasets";

function requestOf(
  model: string,
  { device = "auto", apiKey = process.env.MISSTEP_API_KEY }: Api.ModelOptions,
): ModelRequest {
  parseDevice(device);
  return { model, device: device as DeviceChoice, apiKey };
}

const jobOf = ({ signal, onNotice }: Api.Options): Job => ({ signal, onNotice });

export const rate: typeof Api.rate = async (given, options = {}) => {
  const [sample, job] = [givenSample(given), jobOf(options)];
  const rating = await scorers.use(requestOf(options.model ?? "builtin", options), job, (scorer) =>
    rateSample(scorer, sample, job),
  );
  const { model, triage, score, firstError, answer, answerCorrect, lowConfidence } = rating;
  const steps = rating.steps.map((step, at) => ({
    text: sample.attempt.steps[at],
    score: step.score,
    ...(step.score === null && { reason: step.reason }),
    findings: step.findings.map(({ kind, message, corrected_at }) => ({
      kind,
      message,
      correctedAt: corrected_at ?? null,
    })),
  }));
  return {
    model,
    triage,
    score,
    firstError,
    answer,
    correct: answerCorrect,
    ...(lowConfidence && { lowConfidence }),
    steps,
  };
};

export const judge: typeof Api.judge = async (source, options) => {
  const lines: Api.Verdict[] = [];
  await perform(
    judgeOperation,
    { ...inputOf(source, options), where: options.where, judge: requestOf(options.judge, options) },
    {
      job: jobOf(options),
      update: () => undefined,
      onLine: ({ version: _version, key: _key, run: _run, isDocument: _isDocument, ...line }) =>
        void lines.push(line as Api.Verdict),
    },
  );
  return lines;
};

export const ask: typeof Api.ask = async (source, question, options) => {
  const { where, name, choices, scale, concurrency } = options;
  const lines: Api.Answer[] = [];
  await perform(
    askOperation,
    {
      ...inputOf(source, options),
      isTransient: false,
      where,
      question,
      name,
      choices,
      scale: scale?.join("-"),
      concurrency,
      judge: requestOf(options.judge, options),
    },
    { job: jobOf(options), update: () => undefined, onLine: (line) => void lines.push(line) },
  );
  return lines;
};

export const close: typeof Api.close = closeIdleModels;
