import { TooLong } from "../models/refusals";
import type { ChatMessage } from "../models/types";
import type { Solution } from "../solution/types";
import type { Job } from "../support/job";
import { askPart } from "./ask-part";
import { combined, type PartAnswer } from "./combine";
import { partAt, sizeOf, START } from "./parts";
import { messagesFor } from "./prompt";
import { combineRuleOf, revisionOf } from "./question";
import { type Reader, roomOf } from "./reader";
import { transcriptOf } from "./transcript";
import type { Answer, Question } from "./types";

/** A model that refuses this little would refuse anything. */
const LEAST = { room: 300, replyTokens: 512 };
const NOTES = { share: 0.15, most: 4000 };

const roomFor = (reader: Reader, question: Question): number =>
  roomOf(reader, messagesFor(question, { blocks: [], isFirst: false, isLast: false }));

/** Asks one question of one sample: whole if the judge can take it, and else a part at a time. */
export async function askSample(
  given: Reader,
  question: Question,
  solution: Solution,
  job: Job,
): Promise<Answer> {
  const blocks = transcriptOf(solution, question.hide);
  const answers: PartAnswer[] = [];
  let [reader, room, position] = [given, roomFor(given, question), START];
  for (let isDone = false; !isDone;) {
    const forNotes = Math.floor(Math.min(room * NOTES.share, NOTES.most));
    const earlier = answers
      .map(({ reason }) => reason)
      .join("\n")
      .slice(-forNotes);
    const part = { ...partAt(blocks, position, room - earlier.length), earlier };
    try {
      answers.push(await askPart(reader, question, solution, part, job));
      [position, isDone] = [part.next, part.isLast];
    } catch (error) {
      if (!(error instanceof TooLong)) throw error;
      const size = Math.min(room, sizeOf(part.blocks));
      // Where the window is unknown, it may be the room asked for the reply that does not fit.
      const isReplyLarger = reader.maxTokens > Math.max(LEAST.replyTokens, size / 3);
      if (isReplyLarger && reader.spareTokens > 0)
        reader = { ...reader, maxTokens: Math.floor(reader.maxTokens / 2) };
      else if (size / 2 >= LEAST.room) room = size / 2;
      else throw error;
    }
  }
  const answer = combined(answers, combineRuleOf(question));
  return {
    name: question.name,
    ...answer,
    unsupported: answer.value === true && !answer.citations.some(({ found }) => found),
    parts: answers.length,
    judge: given.model.info.name,
    question: revisionOf(question),
  };
}

/** The requests that `askSample` starts from. In a real run, later parts also carry the judge's earlier reasons. */
export function promptsFor(reader: Reader, question: Question, solution: Solution): ChatMessage[][] {
  const [blocks, room] = [transcriptOf(solution, question.hide), roomFor(reader, question)];
  const parts = [partAt(blocks, START, room)];
  while (!parts.at(-1)!.isLast) parts.push(partAt(blocks, parts.at(-1)!.next, room));
  return parts.map((part) => messagesFor(question, part));
}
