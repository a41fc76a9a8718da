import { z } from "zod";
import type { Tokenizer } from "../text/tokenizer";
import { readOptionalJson, type Source } from "./source";

const schema = z.object({ eos_token_id: z.union([z.number(), z.array(z.number())]).nullish() });

/** The tokens that end a model's turn. Checkpoints name them in three places, which often disagree. */
export async function readEndTokens(source: Source, tokenizer: Tokenizer): Promise<number[]> {
  const { eos_token: named, chat_template: template } = tokenizer.settings;
  const ids = [named, template ? undefined : "<|im_end|>"].flatMap((token) =>
    token ? (tokenizer.idOf(token) ?? []) : [],
  );
  for (const file of ["generation_config.json", "config.json"]) {
    ids.push(...[(await readOptionalJson(source, file, schema)).eos_token_id ?? []].flat());
  }
  return [...new Set(ids)];
}
