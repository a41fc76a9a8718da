import type { Job } from "../support/job";
import { mean } from "../support/numbers";
import { ask } from "./ask";
import { unseenImageNotes } from "../solution/images";
import { failureIn } from "./failure";
import type { Judge } from "./judge";
import { TAGGED_ANSWER } from "./parse/answers";
import { parseRubric } from "./parse/rubric";
import { readRound, SIDES } from "./read-round";
import { pairMessages, withSidesSwapped } from "./show";
import { totalTokens } from "./tokens";
import type { Comparison, ImageUse, Pair, Round, Side } from "./types";
import { replyNotes, type ReplySoFar, writingReply } from "./verdict";

/** Asks in both orders, since judges favour a position. A preference counts only if it holds in both. */
export async function compare(
  judge: Judge,
  pair: Pair,
  job: Job,
  { onUpdate }: { onUpdate?(partial: Comparison): void } = {},
): Promise<Comparison> {
  const rounds: Round[] = [];
  let images: ImageUse[] = [];
  const summarise = (all: Round[]): Comparison => comparisonOf(judge, all, images);
  for (const swapped of [false, true]) {
    const messages = pairMessages(
      swapped ? withSidesSwapped(pair) : pair,
      judge.prompts.compare,
      judge.rubric,
    );
    const roundOf = (reply: ReplySoFar): Round => ({
      ...readRound(reply, pair, swapped, judge.style),
      ...(judge.rubric && { rubric: parseRubric(judge.rubric) }),
    });
    const onText =
      onUpdate && ((text: string) => onUpdate(summarise([...rounds, roundOf(writingReply(text))])));
    for (let vote = 0; vote < judge.votes; vote++) {
      const sample = judge.votes > 1 ? vote : undefined;
      const heard = await ask(
        judge,
        {
          messages,
          opening: judge.prompts.compare.assistant,
          question: pair,
          format: TAGGED_ANSWER,
          labels: SIDES,
          isUsable: (reply) => !failureIn(roundOf(reply)),
          sample,
          onText,
        },
        job,
      );
      images = heard.images;
      rounds.push(roundOf(heard));
    }
  }
  return summarise(rounds);
}

function comparisonOf({ model }: Judge, rounds: Round[], images: ImageUse[]): Comparison {
  const isWriting = rounds.some((round) => round.state === "writing");
  const [first, second] = [false, true].map((swapped) =>
    majority(rounds.filter((round) => round.swapped === swapped)),
  );
  const verdict = isWriting || !first || !second ? null : first === second ? first : "inconsistent";
  const notes = new Set(rounds.flatMap((round) => replyNotes(round, round.verdict !== null)));
  if (verdict === "inconsistent")
    notes.add(`The judge preferred whichever response it saw ${first === "A" ? "first" : "second"}.`);
  if (!verdict && !isWriting && rounds.every((round) => round.verdict)) notes.add("The votes were tied.");
  return {
    kind: "comparison",
    judge: model.info.name,
    verdict,
    confidence: verdict && verdict !== "inconsistent" ? confidenceIn(verdict, rounds) : null,
    orders: [first, second],
    rounds,
    tokens: totalTokens(rounds.map(({ tokens }) => tokens)),
    images,
    notes: [...notes, ...unseenImageNotes(images)],
  };
}

function majority(rounds: Round[]): Side | null {
  const [a, b] = SIDES.map((side) => rounds.filter((round) => round.verdict === side).length);
  return a === b ? null : a > b ? "A" : "B";
}

function confidenceIn(side: Side, rounds: Round[]): number | null {
  const shares = rounds.flatMap(({ verdict, confidence }) =>
    confidence === null ? [] : [verdict === side ? confidence : 1 - confidence],
  );
  return shares.length > 0 ? mean(shares) : null;
}
