import pLimit, { type LimitFunction } from "p-limit";
import { HttpError, requestJson, type Server, withRetries } from "../../models/http";
import { asRefusal } from "../../models/refusals";
import { type ServedModel, servedModel } from "../../models/server";
import { InputError, messageOf } from "../../support/errors";
import type { Job } from "../../support/job";

/** Enough for vLLM to fill its batches, and few enough that the editor's request does not wait long. */
const REQUESTS_PER_SERVER = 8;
const REST_MS = 10_000;

interface Member {
  server: Server;
  busy: number;
  /** After a failure, other servers go first until this time. */
  restsUntil: number;
}

/** Servers of one model. Each request goes to the least busy, and to another if that one fails. */
export class ServerPool {
  private readonly members: Member[];
  private readonly limit: LimitFunction;

  private constructor(
    servers: Server[],
    readonly model: ServedModel,
  ) {
    this.members = servers.map((server) => ({ server, busy: 0, restsUntil: 0 }));
    this.limit = pLimit(REQUESTS_PER_SERVER * servers.length);
  }

  /** A server that is down is left out, as long as another answers. */
  static async open(servers: Server[], job: Job): Promise<ServerPool> {
    const answers = await Promise.allSettled(servers.map((server) => servedModel(server, job)));
    const failures = answers.flatMap((answer) => (answer.status === "rejected" ? [answer.reason] : []));
    const models = answers.flatMap((answer) => (answer.status === "fulfilled" ? [answer.value] : []));
    const lasting = failures.find((error) => !(error instanceof HttpError && error.transient));
    if (lasting || models.length === 0) throw lasting ?? failures[0];
    for (const error of failures) job.onNotice?.(`${messageOf(error)} Going on without it.`);
    const ids = [...new Set(models.map(({ id }) => id))];
    if (ids.length > 1)
      throw new InputError(`The servers must serve the same model, but they serve ${ids.join(" and ")}.`);
    return new ServerPool(
      servers.filter((_, index) => answers[index].status === "fulfilled"),
      models[0],
    );
  }

  get concurrency(): number {
    return this.limit.concurrency;
  }

  /** For messages. */
  get url(): string {
    return this.members.map(({ server }) => server.url).join(", ");
  }

  /** A POST that names the model, or a GET when there is no body. */
  request(path: string, body: object | undefined, job: Job): Promise<unknown> {
    const attempt = async (): Promise<unknown> => {
      const member = this.next();
      member.busy++;
      try {
        return await requestJson(member.server, path, body && { model: this.model.id, ...body }, job, {
          retries: 0,
        });
      } catch (error) {
        if (error instanceof HttpError && error.transient) member.restsUntil = Date.now() + REST_MS;
        throw asRefusal(error);
      } finally {
        member.busy--;
      }
    };
    return withRetries(() => this.limit(attempt), job, 2 + this.members.length);
  }

  private next(): Member {
    const rested = this.members.filter(({ restsUntil }) => restsUntil <= Date.now());
    if (rested.length > 0) return rested.reduce((best, member) => (member.busy < best.busy ? member : best));
    return this.members.reduce((best, member) => (member.restsUntil < best.restsUntil ? member : best));
  }
}
