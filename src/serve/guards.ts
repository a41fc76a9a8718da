import { createHash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import { hostname } from "node:os";
import type { MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";

export const isLoopback = (host: string): boolean =>
  /^(?:localhost|127(?:\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/** A web page can reach a local port, under its own name too once it has rebound its DNS. No trainer looks like one. */
export function onlyPrograms(host: string, allowedHosts: string[]): MiddlewareHandler {
  const names = [...allowedHosts, ...(isLoopback(host) ? [] : [host, hostname()])].map((name) =>
    name.toLowerCase(),
  );
  return (context, next) => {
    const named = (context.req.header("host") ?? "").replace(/:\d+$/, "").toLowerCase();
    const isOwn =
      isLoopback(named) ||
      names.includes(named) ||
      (!isLoopback(host) && isIP(named.replace(/^\[|\]$/g, "")) > 0);
    if (!isOwn)
      throw new HTTPException(403, {
        message: `This server does not answer to the host "${named}". Start it with --allow-host ${named}.`,
      });
    if (
      context.req.header("origin") !== undefined ||
      (context.req.header("sec-fetch-site") ?? "none") !== "none"
    )
      throw new HTTPException(403, { message: "Requests from web pages are refused." });
    return next();
  };
}

/** Some trainers cannot set a header, so the token may also stand in the URL. */
export function withToken(token: string): MiddlewareHandler {
  return (context, next) => {
    const given =
      /^Bearer (.+)$/i.exec(context.req.header("authorization") ?? "")?.[1] ??
      context.req.query("token") ??
      "";
    if (timingSafeEqual(digest(given), digest(token))) return next();
    throw new HTTPException(401, {
      message: 'Send the server\'s token as "Authorization: Bearer TOKEN", or as ?token=TOKEN.',
    });
  };
}

/** Counts what is waiting or under way, and turns away what would exceed the limit. */
export class Capacity {
  used = 0;

  constructor(readonly limit: number) {}

  async hold<T>(amount: number, work: () => Promise<T>): Promise<T> {
    // One request that is larger than the limit could otherwise never be served.
    if (this.used > 0 && this.used + amount > this.limit)
      throw new HTTPException(429, { message: "The queue is full. Try again shortly." });
    this.used += amount;
    try {
      return await work();
    } finally {
      this.used -= amount;
    }
  }
}
