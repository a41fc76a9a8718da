import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export interface StandIn {
  url: string;
  /** `busyMs` adds up the replies' delays, and `spanMs` is from the first request to the last reply. */
  close(): { requests: number; busyMs: number; spanMs: number };
}

/** A chat server that gives one reply, after `delayMs`, or ten times that for one request in ten. */
export async function startStandIn(content: string, delayMs: number): Promise<StandIn> {
  let [requests, busyMs, first, last] = [0, 0, 0, 0];
  const server = createServer(async (request, response) => {
    if (request.method === "GET") return response.end(JSON.stringify({ data: [{ id: "stand-in" }] }));
    const { stream } = JSON.parse(await text(request));
    const delay = delayMs * (requests++ % 10 === 0 ? 10 : 1);
    first ||= performance.now();
    busyMs += delay;
    if (delay > 0) await sleep(delay);
    const choice = {
      index: 0,
      [stream ? "delta" : "message"]: { role: "assistant", content },
      finish_reason: "stop",
    };
    const body = JSON.stringify({ id: "reply", model: "stand-in", choices: [choice] });
    response.setHeader("content-type", stream ? "text/event-stream" : "application/json");
    response.end(stream ? `data: ${body}\n\ndata: [DONE]\n\n` : body);
    last = performance.now();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      return { requests, busyMs, spanMs: last - first };
    },
  };
}
