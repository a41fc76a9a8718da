import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import * as z from "zod";
import { version } from "../../package.json";
import type { Given } from "../samples/given";
import { InputError, messageOf, RunError } from "../support/errors";
import type { GraderPool } from "./grader-pool";
import { Capacity, onlyPrograms, withToken } from "./guards";
import type { ResidentModel } from "./resident-model";
import { openApi, type RequestOf, type ResponseOf, type Route, ROUTES } from "./schemas";
import { fromNemoGym, fromOpenRlhf, fromSlime } from "./trainers";

export interface AppSettings {
  pool: GraderPool;
  model?: ResidentModel;
  /** What the trainers' routes give: our grade, or the model's score. */
  reward: "grade" | "model";
  unknownReward: number;
  host: string;
  allowedHosts: string[];
  token?: string;
  maxSamples: number;
  maxBodyBytes: number;
  log(text: string): void;
}

type Result = ResponseOf<"/v1/grade">["results"][number] & { isBadInput?: boolean };
type Rewarded = Result & { reward: number; isUnknown: boolean };

/** So many of the largest bodies may be in memory at once. */
const BODIES_HELD = 8;

export function createApp(settings: AppSettings): Hono {
  const { pool, unknownReward, maxBodyBytes, log } = settings;
  const [queue, bodies] = [new Capacity(settings.maxSamples), new Capacity(BODIES_HELD * maxBodyBytes)];
  const counts = { samples: 0, correct: 0, wrong: 0, unknown: 0, failed: 0, scored: 0, refused: 0 };

  async function grade(samples: Given[]): Promise<Result[]> {
    const outcomes = await queue.hold(samples.length, () => pool.grade(samples));
    return outcomes.map((outcome) => {
      const { correct, error } = outcome;
      counts.samples++;
      counts[error ? "failed" : correct === null ? "unknown" : correct ? "correct" : "wrong"]++;
      return { ...outcome, reward: error ? null : correct === null ? unknownReward : Number(correct) };
    });
  }

  function withModel<Item, T>(
    items: Item[],
    work: (model: ResidentModel, item: Item) => Promise<T>,
  ): Promise<T[]> {
    const { model } = settings;
    if (!model) throw new InputError("This server has no model. Start it with --model.");
    return queue.hold(items.length, async () => {
      const results = await Promise.allSettled(items.map((item) => work(model, item)));
      return results.map((result) => {
        counts.samples++;
        counts[result.status === "fulfilled" ? "scored" : "failed"]++;
        if (result.status === "rejected") throw result.reason;
        return result.value;
      });
    });
  }

  async function score(samples: Given[]): Promise<ResponseOf<"/v1/score">["results"]> {
    return (await withModel(samples, (model, sample) => model.rate(sample))).map(
      ({ score, firstError, steps, texts }) => {
        counts.unknown += Number(score === null);
        return {
          score,
          reward: score ?? unknownReward,
          first_error: firstError,
          steps: steps.map((step, at) => ({
            text: texts[at],
            score: step.score,
            ...(step.score === null && { reason: step.reason }),
          })),
        };
      },
    );
  }

  /** A trainer takes any number for a reward, so whatever is not one fails the whole request. */
  async function rewards(samples: Given[], goldField: string): Promise<Rewarded[]> {
    if (settings.reward === "model")
      return (await score(samples)).map(({ score, reward }) => ({
        answer: null,
        correct: null,
        reward,
        isUnknown: score === null,
      }));
    if (samples.some(({ gold }) => gold == null || gold === ""))
      throw new InputError(`There is no gold answer in ${goldField}, so there is nothing to grade against.`);
    return (await grade(samples)).map(({ error, isBadInput, ...result }) => {
      if (error) throw isBadInput ? new InputError(error) : new RunError(error);
      return { ...result, reward: result.reward!, isUnknown: result.correct === null };
    });
  }

  const app = new Hono();
  function post<Name extends Route>(
    route: Name,
    handle: (request: RequestOf<Name>, context: Context) => Promise<ResponseOf<Name>>,
  ): void {
    app.post(route, async (context) => {
      const body = await context.req.json().catch((error) => {
        throw error instanceof SyntaxError ? new InputError(`The body is not JSON: ${error.message}`) : error;
      });
      const request = ROUTES[route].request.safeParse(body);
      if (!request.success)
        throw new InputError(
          z
            .prettifyError(request.error)
            .replace(/✖ |\s*→/g, "")
            .slice(0, 1000),
        );
      return context.json((await handle(request.data as RequestOf<Name>, context)) as object);
    });
  }

  app.use(onlyPrograms(settings.host, settings.allowedHosts));
  app.get("/health", (context) =>
    context.json({
      status: "ok",
      version,
      model: settings.model?.name ?? null,
      queued: queue.used,
      max_queue: queue.limit,
      max_body_bytes: maxBodyBytes,
      ...counts,
    }),
  );
  if (settings.token) app.use(withToken(settings.token));
  app.get("/openapi.json", (context) => context.json(openApi(version)));
  app.post("*", (context, next) =>
    bodies.hold(
      Math.min(maxBodyBytes, Number(context.req.header("content-length") ?? maxBodyBytes / 16)),
      next,
    ),
  );
  const tooLarge = `The body is larger than ${maxBodyBytes / 2 ** 20} MB. Send fewer samples at a time, or raise --max-body.`;
  app.post(
    "*",
    bodyLimit({ maxSize: maxBodyBytes, onError: (context) => context.json({ error: tooLarge }, 413) }),
  );

  post("/v1/grade", async ({ samples }) => ({
    results: (await grade(samples)).map(({ isBadInput: _bad, ...result }) => result),
  }));
  post("/v1/score", async ({ samples }) => ({ results: await score(samples) }));
  post("/v1/compare", async ({ pairs }) => ({
    results: await withModel(pairs, (model, { problem, a, b }) => model.compare(problem, a, b)),
  }));
  post("/openrlhf", async (request) => {
    const results = await rewards(fromOpenRlhf(request), '"labels"');
    return {
      rewards: results.map(({ reward }) => reward),
      // OpenRLHF filters groups by these, and expects them between 0 and 1.
      scores: results.map(({ reward, isUnknown }) => (isUnknown ? 0 : reward)),
      extra_logs: { unknown: results.map(({ isUnknown }) => Number(isUnknown)) },
    };
  });
  post("/slime", async (request, context) => {
    const [{ isUnknown: _unknown, ...result }] = await rewards([fromSlime(request)], '"label"');
    return context.req.query("details") === undefined ? result.reward : result;
  });
  post("/verify", async (request) => {
    const [{ reward, answer, correct }] = await rewards([fromNemoGym(request)], '"expected_answer"');
    return { ...request, reward, extracted_answer: answer, correct };
  });
  // NeMo Gym calls this before each rollout. Grading keeps no session.
  app.post("/seed_session", (context) => context.json({}));

  app.notFound((context) =>
    context.json({ error: `There is no ${context.req.method} ${context.req.path}. See /openapi.json.` }, 404),
  );
  app.onError((error, context) => {
    const status = error instanceof HTTPException ? error.status : error instanceof InputError ? 400 : 500;
    if (status === 429) counts.refused++;
    if (status === 500) log(`${context.req.path} failed: ${messageOf(error)}`);
    return context.json({ error: messageOf(error) }, status, status === 429 ? { "Retry-After": "1" } : {});
  });
  return app;
}
