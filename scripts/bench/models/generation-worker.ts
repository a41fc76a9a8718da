import { createInterface } from "node:readline";
import { Decoder } from "../../../src/models/decoder/decoder";
import { createSampler } from "../../../src/models/language/sampler";
import { resolveModel, type StoredModel } from "../../../src/models/store";
import { clock } from "./clock";

const decoder = await Decoder.open(
  (await resolveModel(process.argv[2])) as StoredModel<"prm" | "language">,
  "logits",
  "cpu",
  {},
);
const pick = createSampler({});
let tokens: number[] = [];
for await (const line of createInterface({ input: process.stdin })) {
  const { prompt, more } = JSON.parse(line);
  if (prompt.length > 0) tokens = prompt;
  await decoder.use({}, async (read) => {
    const secondsFor = async (amount: number): Promise<number> => {
      const start = clock();
      for (let done = 0; done < amount; done++)
        tokens.push(pick((await read(tokens, [tokens.length - 1]))[0]));
      return clock() - start;
    };
    console.log(JSON.stringify({ prefill: await secondsFor(1), decode: await secondsFor(more) }));
  });
}
await decoder.dispose();
