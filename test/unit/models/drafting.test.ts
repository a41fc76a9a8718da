import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { GraphInputs } from "../../../src/models/decoder/graph-inputs";
import { Drafter, draftFor, readsAlike } from "../../../src/models/language/drafting";
import { Tokenizer } from "../../../src/models/text/tokenizer";
import { expected, greedyTokens, imported, languageModelFor } from "./fixtures";

afterEach(() => vi.restoreAllMocks());

/** A model whose one logit tells exactly which tokens it has read. */
const fingerprint = (tokens: number[]) =>
  Float32Array.of(tokens.reduce((hash, token) => (hash * 7 + token + 1) % 999_983, 0));
const fakeRead = () =>
  vi.fn(async (tokens, positions) => positions.map((position) => fingerprint(tokens.slice(0, position + 1))));

it.each([
  ["nothing repeats", [1, 2, 3, 4], []],
  ["one token is too little", [1, 2, 3, 1], []],
  ["two earn one", [1, 2, 3, 4, 9, 1, 2], [3]],
  ["the longest match wins", [5, 1, 2, 3, 4, 0, 1, 2, 8, 5, 1, 2], [3, 4]],
])("drafts from the prompt: %s", (_, tokens, draft) => expect(draftFor(tokens)).toEqual(draft));

it("gives the logits of exactly the tokens so far, whatever is chosen or forced, and keeps within the limit", () => {
  const tokens = (maxLength) => fc.array(fc.nat(1), { minLength: 1, maxLength });
  return fc.assert(
    fc.asyncProperty(
      tokens(20),
      fc.array(fc.oneof({ arbitrary: tokens(1), weight: 5 }, tokens(3)), { maxLength: 40 }),
      async (prompt, pieces) => {
        const [read, limit, sofar] = [fakeRead(), prompt.length + pieces.flat().length + 1, [...prompt]];
        const drafter = new Drafter(read, limit);
        for (const piece of [[], ...pieces]) {
          sofar.push(...piece);
          expect(await drafter.logitsAfter(sofar)).toEqual(fingerprint(sofar));
        }
        expect(read.mock.calls.every(([run]) => run.length < limit)).toBe(true);
      },
    ),
  );
});

it("makes no drafts for a model whose logits depend on what runs with them", async () => {
  const fickle = (noise) => async (_, positions) =>
    positions.map(() => Float32Array.of(1 + noise * positions.length));
  const verdicts = (rounds) => Promise.all([0, 1e-6, 1e-3].map((noise) => readsAlike(fickle(noise), rounds)));
  expect([await verdicts(true), await verdicts(false)]).toEqual([
    [true, false, false],
    [true, true, false],
  ]);
});

it.each(["fp32", "int8", "int4"] as const)("leaves greedy output as it is at %s", async (precision) => {
  const folder = await imported("qwen2", { family: "language", precision });
  const { prompt } = expected.language_models.find(({ checkpoint }) => checkpoint === "qwen2").replies[1];
  const [model, tokenizer] = [await languageModelFor(folder), await Tokenizer.load(folder)];
  const wanted = await greedyTokens(folder, prompt, 150);
  const { mock } = vi.spyOn(GraphInputs.prototype, "for");
  const decoded = vi.spyOn(Drafter.prototype, "logitsAfter");
  const { text } = await model.generate({ messages: expected.chats[1], maxTokens: 150 }, {});
  const written = decoded.mock.calls.at(-1)![0].slice(prompt.length);
  expect(written.length).toBeGreaterThan(20);
  expect(written).toEqual(wanted.slice(0, written.length));
  expect(text).toBe(tokenizer.decode(written));
  // Whether four-bit kernels read alike depends on the processor.
  if (precision !== "int4") expect(mock.calls.slice(10).some(([chunk]) => chunk.length > 1)).toBe(true);
});
