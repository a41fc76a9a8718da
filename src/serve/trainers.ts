import { turnsOfTemplate } from "../datasets/formats/chat-template";
import { Fields } from "../datasets/formats/fields";
import type { Given } from "../samples/given";
import { InputError } from "../support/errors";
import type { RequestOf } from "./schemas";

// Each trainer's request, as samples.

const SPECIAL_TOKEN = /<[|｜][^<>|｜]{1,40}[|｜]>|<\/?s>|<(?:bos|eos|pad)>|\[PAD\]/g;
const GOLD_FIELDS = [
  "expected_answer",
  "answer",
  "gold",
  "ground_truth",
  "reference",
  "label",
  "verifier_metadata.expected_answer",
];

export function fromOpenRlhf({ query, prompts, labels }: RequestOf<"/openrlhf">): Given[] {
  if (prompts.length !== query.length || (labels ?? query).length !== query.length)
    throw new InputError('"query", "prompts" and "labels" must be lists of one length.');
  return query.map((whole, at) => ({
    problem: prompts[at],
    response: responseIn(whole, prompts[at], at),
    gold: labels?.[at],
  }));
}

/** The prompt must not be graded with the response: it may hold worked examples, or the answer itself. */
function responseIn(whole: string, prompt: string, at: number): string {
  const start = whole.indexOf(prompt);
  if (start >= 0) return whole.slice(start + prompt.length);
  // A tokenizer's round trip may add or drop special tokens, and change white space.
  const [bare, wanted] = [
    whole.replace(SPECIAL_TOKEN, ""),
    prompt.replace(SPECIAL_TOKEN, "").replace(/\s+/g, ""),
  ];
  let [place, matched] = [0, 0];
  for (; place < bare.length && matched < wanted.length; place++) {
    if (bare[place] === wanted[matched]) matched++;
    else if (/\S/.test(bare[place])) break;
  }
  if (matched === wanted.length) return bare.slice(place);
  const last = turnsOfTemplate(whole)?.at(-1);
  if (last?.role === "assistant") return last.content;
  throw new InputError(
    `query[${at}] does not begin with prompts[${at}], so its response cannot be told from its prompt.`,
  );
}

export const fromSlime = ({ prompt, response, label }: RequestOf<"/slime">): Given => ({
  problem: prompt,
  response,
  gold: label,
});

export function fromNemoGym(request: RequestOf<"/verify">): Given {
  const fields = new Fields(request);
  return {
    problem: request.responses_create_params.input,
    response: request.response,
    gold: GOLD_FIELDS.map((path) => fields.at(path)).find((value) => value !== undefined),
  };
}
