import { readFile } from "node:fs/promises";
import { z } from "zod";
import { causeOf, InputError } from "../../support/errors";
import { qwenDefinition, sentencePieceDefinition } from "../text/slow-tokenizers";
import { SETTINGS_FILE, Tokenizer, TOKENIZER_FILE, type TokenizerDefinition } from "../text/tokenizer";
import { readJson, readOptionalJson, readText, type Source } from "./source";

const TEMPLATE_FILE = "chat_template.jinja";
const PROCESSOR_TEMPLATE_FILE = "chat_template.json";

const added = z.looseObject({ content: z.string(), special: z.boolean().optional() });
const tokenText = z.union([z.string(), added.transform(({ content }) => content)]).nullish();
const definitionSchema = z.looseObject({
  model: z.looseObject({}),
  added_tokens: z.array(added.extend({ id: z.number() })).default([]),
});
const idsSchema = z.record(z.string(), z.number());
const settingsSchema = z.object({
  bos_token: tokenText,
  eos_token: tokenText,
  chat_template: z
    .union([z.string(), z.array(z.object({ name: z.string(), template: z.string() }))])
    .nullish(),
  added_tokens_decoder: z.record(z.string(), added).nullish(),
});

export interface TokenizerFiles {
  tokenizer: Tokenizer;
  /** What to write, by file name, for `Tokenizer.load`. */
  files: Record<string, string>;
}

export const hasTokenizer = ({ files }: Source): boolean =>
  [TOKENIZER_FILE, "tokenizer.model", "merges.txt"].some((file) => files.includes(file));

/** Gathers what a checkpoint may spread over six files. The first source that has a vocabulary is used. */
export async function readTokenizer(sources: Source[]): Promise<TokenizerFiles> {
  const source = sources.find(hasTokenizer);
  if (!source) throw new InputError(`${sources[0].name} has no tokenizer: ${TOKENIZER_FILE} is missing.`);
  const config = await readOptionalJson(source, SETTINGS_FILE, settingsSchema);
  const older = await readOptionalJson(source, "special_tokens_map.json", settingsSchema);
  const templates = source.files.includes(TEMPLATE_FILE)
    ? await readText(source, TEMPLATE_FILE)
    : ((await readOptionalJson(source, PROCESSOR_TEMPLATE_FILE, settingsSchema)).chat_template ??
      config.chat_template);
  const settings = {
    bos_token: config.bos_token ?? older.bos_token ?? undefined,
    eos_token: config.eos_token ?? older.eos_token ?? undefined,
    chat_template:
      typeof templates === "string" ? templates : templates?.find(({ name }) => name === "default")?.template,
  };
  const definition = await readDefinition(source);
  const addedTokens = [
    ...Object.entries(await readOptionalJson(source, "added_tokens.json", idsSchema)).map(
      ([content, id]) => ({ id, content, special: true }),
    ),
    ...definition.added_tokens,
    ...Object.entries(config.added_tokens_decoder ?? {}).map(([id, token]) => ({ ...token, id: Number(id) })),
  ];
  definition.added_tokens = [...new Map(addedTokens.map((token) => [token.id, token])).values()];
  const files = { [TOKENIZER_FILE]: JSON.stringify(definition), [SETTINGS_FILE]: JSON.stringify(settings) };
  try {
    return { tokenizer: new Tokenizer(definition, settings), files };
  } catch (error) {
    throw unreadable(source, error);
  }
}

async function readDefinition(source: Source): Promise<TokenizerDefinition> {
  if (source.files.includes(TOKENIZER_FILE)) return readJson(source, TOKENIZER_FILE, definitionSchema);
  if (source.files.includes("merges.txt")) {
    const { tokenizer_class: kind } = await readOptionalJson(
      source,
      SETTINGS_FILE,
      z.object({ tokenizer_class: z.string().optional() }),
    );
    if (!kind?.startsWith("Qwen2")) throw new InputError(`${source.name} has no ${TOKENIZER_FILE}.`);
    return qwenDefinition(
      await readJson(source, "vocab.json", idsSchema),
      await readText(source, "merges.txt"),
    );
  }
  const [path] = await source.fetch(["tokenizer.model"]);
  try {
    return sentencePieceDefinition(await readFile(path));
  } catch (error) {
    throw unreadable(source, error);
  }
}

function unreadable(source: Source, error: unknown): InputError {
  return new InputError(`The tokenizer of ${source.name} cannot be read: ${causeOf(error)}`, {
    cause: error,
  });
}
