import { describe, expect, it, vi } from "vitest";
import { requestJson, requestStream } from "../../../src/models/http";
import { parseServer, servedModel } from "../../../src/models/server";
import { listen, sendJson } from "./loopback";

describe("a request", () => {
  it("is tried again when the server is busy or hangs up, with its key", async () => {
    let tries = 0;
    const { url } = await listen(({ headers, body }, response) => {
      if (++tries === 1) return response.destroy();
      if (tries === 2) return sendJson(response, {}, 429, { "retry-after": "0" });
      sendJson(response, [headers.authorization, body]);
    });
    expect(await requestJson({ url, apiKey: "k" }, "/x", { a: 1 }, {})).toEqual(["Bearer k", '{"a":1}']);
  });

  it.each([
    [400, { error: { message: "too long" } }, /answered 400: too long/, 1],
    [404, { detail: "key-123 is unknown" }, /answered 404: \[key\] is unknown/, 1],
    [401, {}, /refused the API key/, 1],
    [307, {}, /redirects to \/elsewhere/, 1],
    [503, { error: "loading" }, /answered 503: loading/, 4],
  ])("names the cause of a %i", async (status, body, message, tries) => {
    const handler = vi.fn((_, response) =>
      sendJson(response, body, status, { "retry-after": "0", location: "/elsewhere" }),
    );
    const { url } = await listen(handler);
    await expect(requestJson({ url, apiKey: "key-123" }, "/x", {}, {})).rejects.toThrow(message);
    expect(handler).toHaveBeenCalledTimes(tries);
  });

  it("times out on silence, and says when nothing listens or the reply is no JSON", async () => {
    const { url, stop } = await listen(
      (request, response) => request.url === "/page" && response.end("<html>"),
    );
    await expect(requestJson({ url }, "/x", {}, {}, { timeoutMs: 30 })).rejects.toThrow("timed out");
    await expect(requestJson({ url }, "/page", {}, {})).rejects.toThrow("did not answer in JSON: <html>");
    await stop();
    await expect(requestJson({ url }, "/x", {}, {}, { retries: 1 })).rejects.toThrow(
      "nothing is listening there",
    );
  });

  it("can be cancelled while it waits to try again", async () => {
    const controller = new AbortController();
    const { url } = await listen((_, response) => sendJson(response, {}, 429, { "retry-after": "3600" }));
    setTimeout(() => controller.abort(), 100);
    await expect(requestJson({ url }, "/x", {}, { signal: controller.signal })).rejects.toMatchObject({
      name: "AbortError",
    });
  });

  it("is not repeated once a stream has begun", async () => {
    let hangUp = () => {};
    const handler = vi.fn((_, response) => {
      response.write("first");
      hangUp = () => response.destroy();
    });
    const stream = requestStream(await listen(handler), "/x", {}, {});
    expect((await stream.next()).value).toBe("first");
    hangUp();
    await expect(stream.next()).rejects.toThrow("the connection was lost");
    expect(handler).toHaveBeenCalledOnce();
  });
});

describe("a server's URL", () => {
  it.each([
    ["http://box:8000", "http://box:8000", undefined],
    [" HTTP://box:8000/v1/ ", "http://box:8000", undefined],
    ["https://box/prm/v1/chat/completions#Qwen/Qwen3-8B", "https://box/prm", "Qwen/Qwen3-8B"],
  ])("%s is read", (text, url, model) => expect(parseServer(text)).toEqual({ url, model }));

  it("may not hold a password, which is not repeated", () => {
    expect(() => parseServer("http://me:secret@box")).toThrow(/^The URL of box holds a password(?!.*secret)/);
  });

  it("must name the model when there are several", async () => {
    const { url } = await listen((_, response) =>
      sendJson(response, { data: [{ id: "a" }, { id: "b:latest" }] }),
    );
    await expect(servedModel({ url }, {})).rejects.toThrow(`Name one, as in ${url}#a`);
    await expect(servedModel({ url, model: "c" }, {})).rejects.toThrow("It serves: a, b:latest");
    expect(await servedModel({ url, model: "b" }, {})).toEqual({ id: "b:latest" });
  });
});
