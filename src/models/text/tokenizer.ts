import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { Template } from "@huggingface/jinja";
import { Tokenizer as Library } from "@huggingface/tokenizers";
import { causeOf, InputError } from "../../support/errors";
import type { ChatMessage } from "../types";
import { GUARD, guard, type PromptTokenizer } from "./prompt-tokenizer";

export const TOKENIZER_FILE = "tokenizer.json";
export const SETTINGS_FILE = "tokenizer_config.json";

export interface AddedToken {
  id: number;
  content: string;
  special?: boolean;
}

/** The content of tokenizer.json, as far as we look into it. */
export interface TokenizerDefinition {
  added_tokens: AddedToken[];
  model: object;
  pre_tokenizer?: unknown;
  [part: string]: unknown;
}

export interface TokenizerSettings {
  bos_token?: string;
  eos_token?: string;
  chat_template?: string;
}

/** DeepSeek does not flag its role markers as special, but a user's text must not forge them either. */
const CONTROL_TOKEN = /^<[|｜].*[|｜]>$|^<extra_\d+>$/;

export const THINK_TAGS = /<\/?think>/;

/** For a base model, which has no template of its own. */
const CHAT_ML =
  "{% for m in messages %}{{ '<|im_start|>' + m.role + '\n' + m.content + '<|im_end|>\n' }}{% endfor %}" +
  "{% if add_generation_prompt %}{{ '<|im_start|>assistant\n' }}{% endif %}";

export class Tokenizer implements PromptTokenizer {
  readonly bos: string;
  readonly addsBos: boolean;
  private readonly library: Library;
  private readonly controlTokens: RegExp;
  private readonly unspoken: Set<number>;
  private template?: Template;

  constructor(
    definition: TokenizerDefinition,
    readonly settings: TokenizerSettings,
  ) {
    // The guard breaks up a control token while those are matched, and goes before anything else is.
    const unguard = { type: "Replace", pattern: { String: GUARD }, content: "" };
    const pretokenizers = [unguard, definition.pre_tokenizer].filter(Boolean);
    const parts = {
      ...definition,
      model: { ...definition.model },
      pre_tokenizer: { type: "Sequence", pretokenizers },
    };
    this.library = new Library(parts, {});
    // The library has built tables of its own from these. Keeping them too would cost 30 MB for Qwen.
    Object.assign(parts.model, { vocab: undefined, merges: undefined });
    Object.assign(this.library.model ?? {}, { merges: undefined });
    // A reply's thinking tags must be seen and continued, however the tokenizer flags them.
    const added = definition.added_tokens.filter(({ content }) => !THINK_TAGS.test(content));
    this.unspoken = new Set(added.filter(({ special }) => special).map(({ id }) => id));
    const literals = added
      .filter(({ special, content }) => special || CONTROL_TOKEN.test(content))
      .map(({ content }) => content.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    this.controlTokens = new RegExp(literals.join("|") || "(?!)");
    this.bos = settings.bos_token ?? "";
    this.addsBos = this.bos !== "" && this.library.encode("").tokens[0] === this.bos;
  }

  static async load(folder: string): Promise<Tokenizer> {
    const read = async <T>(file: string): Promise<T> =>
      JSON.parse(await readFile(join(folder, file), "utf8"));
    return new Tokenizer(await read(TOKENIZER_FILE), await read(SETTINGS_FILE));
  }

  asText(text: string): string {
    return guard(text, this.controlTokens);
  }

  encode(text: string): number[] {
    return this.library.encode(text, { add_special_tokens: false }).ids;
  }

  /** Leaves out special tokens, and the ids by which a model's vocabulary is padded. */
  decode(ids: number[]): string {
    const known = ids.filter((id) => !this.unspoken.has(id) && this.library.id_to_token(id) !== undefined);
    if (known.length === 0) return "";
    return this.library.decode(known, { clean_up_tokenization_spaces: false });
  }

  idOf(token: string): number | undefined {
    return this.library.token_to_id(token);
  }

  renderChat(messages: ChatMessage[], forReply = false): string {
    const { chat_template: source = CHAT_ML, eos_token = "" } = this.settings;
    try {
      this.template ??= new Template(source);
      return this.template.render({
        messages,
        add_generation_prompt: forReply,
        bos_token: this.bos,
        eos_token,
      });
    } catch (error) {
      const [first, second, ...rest] = messages;
      if (first?.role !== "system" || second?.role !== "user") {
        throw new InputError(`The model's chat template refused the conversation: ${causeOf(error)}`);
      }
      // Some templates know no system turn.
      return this.renderChat(
        [{ role: "user", content: `${first.content}\n\n${second.content}` }, ...rest],
        forReply,
      );
    }
  }
}
