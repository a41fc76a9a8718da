import { z } from "zod";
import type { Tokenizer } from "../text/tokenizer";
import { readOptionalJson, type Source } from "./source";

const ending = z.object({ eos_token_id: z.union([z.number(), z.array(z.number())]).nullish() });
const schema = ending.extend({ text_config: ending.nullish() });

/** The tokens that end a model's turn. Checkpoints name them in three places, which often disagree. */
export async function readEndTokens(source: Source, tokenizer: Tokenizer): Promise<number[]> {
  const { eos_token: named, chat_template: template } = tokenizer.settings;
  const ids = [named, template ? undefined : "<|im_end|>"].flatMap((token) =>
    token ? (tokenizer.idOf(token) ?? []) : [],
  );
  for (const file of ["generation_config.json", "config.json"]) {
    const config = await readOptionalJson(source, file, schema);
    ids.push(...[config.eos_token_id ?? config.text_config?.eos_token_id ?? []].flat());
  }
  return [...new Set(ids)];
}
