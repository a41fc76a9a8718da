import pLimit from "p-limit";
import { partsOf } from "../answers";
import { attemptOfText } from "../datasets/formats/attempts";
import { EngineClient } from "../engine/client";
import type { ModelMethods } from "../engine/protocol";
import { isJudgeRater } from "../models/names";
import type { ModelRequest } from "../models/types";
import { type Given, givenSample } from "../samples/given";
import type { Rating } from "../scoring/types";
import { problemOf } from "../solution/problem";
import { stepOfMove } from "../solution/run";
import type { Solution } from "../solution/types";
import { InputError, RunError } from "../support/errors";
import { packagePath } from "../support/paths";
import type { ResponseOf } from "./schemas";

const NO_REWARD =
  'The built-in model cannot be a reward: it only looks for signs of errors, so "Let me think about this." scores 0.998. Give --model a PRM, an outcome reward model or judge:MODEL.';
/** A server answers many requests at once. A local model takes them one by one, and the deadline should not count the wait. */
const AT_ONCE = { server: 32, local: 1 };

export interface ModelSettings {
  model: ModelRequest;
  /** Training against a judge that reads the thinking teaches a policy to hide what it does there. */
  showsThinking: boolean;
  deadlineMs: number;
  log(text: string): void;
}

/** A model that stays loaded in an engine process, where it cannot block the server. No image is ever read for it. */
export class ResidentModel {
  name = "";
  private readonly engine: EngineClient<ModelMethods>;
  private readonly inTurn = pLimit(1);

  private constructor(private readonly settings: ModelSettings) {
    this.engine = new EngineClient({
      script: packagePath("dist", "engine.js"),
      role: "models",
      log: settings.log,
    });
  }

  static async open(settings: ModelSettings): Promise<ResidentModel> {
    const resident = new ResidentModel(settings);
    try {
      const solution = { problem: "What is 1 + 1?", steps: ["1 + 1 = 2."] };
      const { model } = await resident.engine.call(
        "rate",
        { model: settings.model, solution },
        { onNotice: settings.log },
      );
      if (model.kind === "builtin") throw new InputError(NO_REWARD);
      resident.name = model.name;
      resident.inTurn.concurrency = model.device === "server" ? AT_ONCE.server : AT_ONCE.local;
      return resident;
    } catch (error) {
      resident.close();
      throw (error as Error).name === "InputError" ? new InputError((error as Error).message) : error;
    }
  }

  async rate(given: Given): Promise<Pick<Rating, "score" | "firstError" | "steps"> & { texts: string[] }> {
    const solution = this.shown(given);
    if (solution.steps.length === 0) return { score: 0, firstError: null, steps: [], texts: [] };
    const { rating } = await this.call((signal) =>
      this.engine.call("rate", { model: this.settings.model, solution, text: solution.text }, { signal }),
    );
    return { ...rating, texts: solution.steps };
  }

  async compare(
    problem: unknown,
    a: unknown,
    b: unknown,
  ): Promise<ResponseOf<"/v1/compare">["results"][number]> {
    const { model } = this.settings;
    if (isJudgeRater(model.model)) {
      const [first, second] = [a, b].map((response) => this.shown({ problem, response }));
      const pair = { ...problemOf(first), a: first.text!, b: second.text! };
      const { verdict } = await this.call((signal) =>
        this.engine.call("compare", { judge: { model, options: {} }, pair }, { signal }),
      );
      if (verdict === "inconsistent")
        return { winner: null, reason: "the judge's verdict changed with the order of the two" };
      return verdict ? { winner: verdict } : { winner: null, reason: "the judge gave no verdict" };
    }
    const scores = (await Promise.all([a, b].map((response) => this.rate({ problem, response })))).map(
      ({ score }) => score,
    );
    if (scores.includes(null)) return { winner: null, scores, reason: "a response could not be scored" };
    return { winner: scores[0] === scores[1] ? "tie" : scores[0]! > scores[1]! ? "A" : "B", scores };
  }

  close(): void {
    this.engine.dispose();
  }

  private shown(given: Given): Solution {
    const { solution, attempt } = givenSample(given);
    const { model, showsThinking } = this.settings;
    if (showsThinking || !isJudgeRater(model.model)) return { ...solution, text: attempt.text };
    if (solution.run) {
      const moves = solution.run.moves.map((move) => ({ ...move, thinking: undefined }));
      const steps = moves.map(stepOfMove);
      return { ...solution, run: { ...solution.run, moves }, steps, text: steps.join("\n\n") };
    }
    const { isOpen, reply } = partsOf(attempt.text);
    const { steps, text } = attemptOfText(isOpen ? "" : attempt.text.slice(reply.start), {});
    return { ...solution, steps, text };
  }

  private call<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { deadlineMs } = this.settings;
    return this.inTurn(() => work(AbortSignal.timeout(deadlineMs))).catch((error) => {
      throw error.name === "TimeoutError"
        ? new RunError(`The model took more than ${deadlineMs / 1000} s (--deadline).`)
        : error;
    });
  }
}
