import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { requestJson } from "../../../src/models/http";
import { Throttle } from "../../../src/support/throttle";
import { misstep } from "../helpers/cli";
import { scriptedServer } from "../helpers/scripted-model";
import { rowsFile, verdict } from "./helpers";

describe.each([
  ["ask", ["Does it cheat?"], verdict("no")],
  ["judge", [], "<answer>[[none]]</answer>"],
])("a run of %s", (command, words, good) => {
  const run = (path, url, ...flags) => misstep(command, path, ...words, "--judge", url, ...flags);

  it("goes on behind a slow reply, within its limit, and keeps the order", async () => {
    let [answered, running, most] = [0, 0, 0];
    const server = await scriptedServer({
      async reply({ prompt }) {
        most = Math.max(most, ++running);
        do await sleep(2);
        while (prompt.includes("is 0 +") && answered < 39);
        [answered, running] = [answered + 1, running - 1];
        return good;
      },
    });
    const { lines } = await run(rowsFile(40), server.url, "--concurrency", "3", "--json");
    expect(lines().map(({ row }) => row)).toEqual([...Array(40).keys()]);
    expect(most).toBeLessThanOrEqual(3);
  });

  it("waits out rate limits and overloads inside a stream, and says so", async () => {
    const inStream = (error) => ({ raw: `data: ${JSON.stringify({ error })}\n\n` });
    const replies = [
      ...Array(4).fill({ status: 429 }),
      inStream({ code: 502, message: "Provider error" }),
      inStream({ type: "overloaded_error", message: "Overloaded" }),
    ];
    const server = await scriptedServer({ reply: () => replies.shift() ?? good });
    expect(await run(rowsFile(1), server.url)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("Waiting for the server"),
    });
  });

  it.each([
    ["", "empty"],
    [{ text: good, finish: "length" }, "truncated"],
    [
      {
        status: 400,
        text: "Could not finish the message because max_tokens or model output limit was reached.",
      },
      "truncated",
    ],
    ["Who knows.", "no "],
  ])("takes the reply %j for a failure, and asks again next time", async (bad, cause) => {
    let reply: any = bad;
    const [path, server] = [rowsFile(7), await scriptedServer({ reply: () => reply })];
    expect(await run(path, server.url)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(`Row 7: .*${cause}`),
    });
    reply = good;
    expect((await run(path, server.url)).code).toBe(0);
  });

  it("says what a cancelled run kept, and resumes from there", async () => {
    let isHeld = true;
    const server = await scriptedServer({
      reply: ({ prompt }) =>
        isHeld && prompt.includes("is 3 +") ? (process.emit("SIGINT"), { hang: true }) : good,
    });
    const path = rowsFile(5);
    expect((await run(path, server.url, "--concurrency", "1")).stderr).toMatch(
      /Kept 3 results in .* to resume/,
    );
    isHeld = false;
    await run(path, server.url);
    expect(server.requests).toHaveLength(6);
  });
});

it("times out on a server that only pings", async () => {
  const server = createServer((_, response) => {
    const timer = setInterval(
      () =>
        response.write(
          ': ping\n\nevent: ping\ndata: {"type": "ping"}\n\ndata: {"choices":[{"delta":{}}]}\n\n',
        ),
      5,
    );
    response.on("close", () => clearInterval(timer));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await expect(requestJson({ url }, "/", {}, {}, { timeoutMs: 200, retries: 0 })).rejects.toThrow(
    "timed out",
  );
});

it("raises the concurrency while a server keeps up, and halves it once for a burst of refusals", () => {
  const throttle = new Throttle();
  for (let replies = 0; replies < 100; replies++) throttle.succeeded();
  expect(throttle.requests).toBe(64);
  for (let refusals = 0; refusals < 10; refusals++) throttle.watching({}).onBusy("429");
  expect(throttle.requests).toBe(32);
});
