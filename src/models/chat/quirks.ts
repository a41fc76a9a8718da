import type { Job } from "../../support/job";
import { HttpError } from "../http";
import { refusalIn } from "../refusals";

type Body = Record<string, unknown>;

/** What a reply can do without, each with the words by which servers complain of it. */
const DISPENSABLE = {
  response_format: /response_format|json_schema|structured output|grammar|guided/i,
  stream_options: /stream_options|include_usage/,
  chat_template_kwargs: /chat_template_kwargs/,
  seed: /\b(?:random_)?seed\b/i,
  top_p: /\btop_?p\b/i,
  temperature: /\btemperature\b/i,
  stream: /(?<![\w-])stream(?:ing)?\b/i,
};
const LIMIT = /max_?(?:completion_|output_|new_)?tokens/i;
const LARGEST_LIMIT =
  /(?:at most|range of \S+ is \[\d+,|\d >|less than or equal to|<=|maximum value (?:of|is)) `?(\d{3,})/i;
const NO_SYSTEM_TURN =
  /(?:system|developer)\W{0,2} (?:role|message|prompt|instruction)s? .{0,20}(?:not|unsupported)|not support \W?system/i;

/** Google advises against a low temperature from Gemini 3 on, since the model may loop. It accepts one without a word. */
const KEEPS_OWN_TEMPERATURE = /(?:^|\/)gemini-(?:[3-9]|\d\d)\b/i;

/** What one server has said that it does not take. Services differ by model and by month, so this is learnt and not listed. */
export class Quirks {
  private readonly dropped = new Set<string>();
  private limitName = "max_tokens";
  private largestLimit = Infinity;
  takesSystemTurn = true;

  constructor(
    private readonly model: string,
    /** The user's own, which go as they are: a server that refuses one says so to the user. */
    private readonly parameters: Body = {},
  ) {
    if (KEEPS_OWN_TEMPERATURE.test(model)) this.dropped.add("temperature");
  }

  fit({ max_tokens, ...wanted }: Body): Body {
    const hasOwnLimit = Object.keys(this.parameters).some((name) => LIMIT.test(name));
    const ours = {
      ...Object.fromEntries(Object.entries(wanted).filter(([name]) => !this.dropped.has(name))),
      ...(!hasOwnLimit && { [this.limitName]: Math.min(max_tokens as number, this.largestLimit) }),
    };
    const body: Body = { ...ours, ...this.parameters };
    if (!body.stream) delete body.stream_options;
    return Object.fromEntries(Object.entries(body).filter(([, value]) => value != null));
  }

  /** Takes note of what a refused request is faulted for. */
  learn(error: unknown, sent: Body, job: Job): void {
    if (!(error instanceof HttpError)) return;
    if ([500, 501].includes(error.status!) && DISPENSABLE.response_format.test(error.detail))
      this.dropped.add("response_format");
    if (![400, 422].includes(error.status!)) return;
    // FastAPI repeats the request in its complaint.
    const complaint = error.detail.replace(/['"]input['"]: ?\{[^]*/, "");
    if (NO_SYSTEM_TURN.test(complaint)) this.takesSystemTurn = false;
    if (LIMIT.test(complaint) && !/context|prompt|input/i.test(complaint)) {
      const largest = LARGEST_LIMIT.exec(complaint)?.[1];
      if (largest) this.largestLimit = Math.min(this.largestLimit, Number(largest));
      else if (/max_completion_tokens|unsupported|not supported/i.test(complaint))
        this.limitName = "max_completion_tokens";
    }
    // One at a time, since a complaint of two together may be met by dropping the lesser.
    const [name] =
      Object.entries(DISPENSABLE).find(
        ([name, words]) => name in sent && !(name in this.parameters) && words.test(complaint),
      ) ?? [];
    // Not every server names what it refuses, and a schema is the likeliest cause.
    const isUnexplained = !name && ![NO_SYSTEM_TURN, LIMIT].some((words) => words.test(complaint));
    if (isUnexplained && sent.response_format && !refusalIn(complaint, "", true))
      this.dropped.add("response_format");
    if (!name || this.dropped.has(name)) return;
    this.dropped.add(name);
    if (name === "temperature")
      job.onNotice?.(`${this.model} does not take this temperature, so it samples at its own.`);
  }
}
