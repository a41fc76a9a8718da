import { gradeGiven } from "../samples/given";
import type * as Api from "./api";

// Grading loads nothing else. All the rest is a thin layer over the operations, loaded on first use.
const datasets = (): Promise<typeof import("./datasets")> => import("./datasets");
const models = (): Promise<typeof import("./models")> => import("./models");

export const grade: typeof Api.grade = async (sample) => gradeGiven(sample);
export const rate: typeof Api.rate = async (...given) => (await models()).rate(...given);
export const close: typeof Api.close = async () => (await models()).close();
export const query: typeof Api.query = async (...given) => (await datasets()).query(...given);
export const judge: typeof Api.judge = async (...given) => (await models()).judge(...given);
export const ask: typeof Api.ask = async (...given) => (await models()).ask(...given);

export const openDataset: typeof Api.openDataset = async (given, read = {}) => {
  const { describe, reusable } = await datasets();
  const source = await reusable(given);
  return {
    ...(await describe(source, read)),
    query: (options?: Api.QueryOptions) => query(source, { ...read, ...options }) as Promise<never>,
    judge: (options) => judge(source, { ...read, ...options }),
    ask: (question, options) => ask(source, question, { ...read, ...options }),
  };
};
