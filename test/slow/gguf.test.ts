import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { openLanguageModel } from "../../src/models/chat/open";
import { importModel } from "../../src/models/import/import-model";
import { scratchDir } from "../unit/helpers/files";

const source = process.env.MISSTEP_GGUF;

it.skipIf(!source)(
  "generates, continues and gives probabilities on a real llama-server",
  async () => {
    const out = join(scratchDir(), "smollm2");
    await importModel({ source: source!, out }, {});
    const model = await openLanguageModel({ model: out, device: "cpu" }, {});
    onTestFinished(() => model.dispose());
    const messages = [{ role: "user" as const, content: "What is the capital of France?" }];
    expect((await model.generate({ messages, maxTokens: 12 }, {})).text).toContain("Paris");
    expect(await model.continues!()).toBe(true);
    const odds = await model.choose(
      { messages, prefill: "The capital of France is" },
      [" Paris", " London"],
      {},
    );
    expect(odds![0]).toBeGreaterThan(0.9);
  },
  120_000,
);
