import { reviewRank } from "../../judge/review";
import type { Column } from "../types";
import { columnsFrom } from "./define";

const column = columnsFrom("labels");

export const LABEL_COLUMNS: Column[] = [
  column("labelled", "boolean", "A person has finished labelling it in Misstep", {
    of: ({ index }, { labels }) => labels[index].progress === "done",
    aggregate: "all",
  }),
  column("label.progress", "text", "How far people have labelled it in Misstep: none, partial or done", {
    of: ({ index }, { labels }) => labels[index].progress,
  }),
  column("label.any", "boolean", "It has a label from anyone: a person, a model or the file", {
    of: ({ index }, { labels }) => labels[index].hasLabels,
  }),
  column(
    "label.first_error",
    "number",
    "The first wrong step by the labels that count, from 0; -1 for none",
    {
      of: ({ index }, { labels }) => labels[index].firstError,
      aggregate: "common",
    },
  ),
  column("label.conflict", "boolean", "People have labelled it differently", {
    of: ({ index }, { labels }) => labels[index].hasConflict,
  }),
  column("label.flagged", "boolean", "Its problem is flagged as bad", {
    of: ({ index }, { labels }) => labels[index].flagged,
  }),
  column("judge.review", "text", "A person's review of a judge's labels: pending, agreed or overruled", {
    of: ({ index }, { reviews }) => reviews[index]?.state ?? null,
  }),
  column("judge.dispute", "text", "What contradicts a judge's labels that nobody has reviewed yet", {
    of: ({ index }, { reviews }) => reviews[index]?.dispute ?? null,
  }),
  column("judge.labelled_error", "number", "The first error by a judge's labels", {
    of: ({ index }, { reviews }) => reviews[index]?.firstError ?? null,
    isInternal: true,
  }),
  column("judge.disputed", "boolean", "Something contradicts a judge's labels that nobody has reviewed yet", {
    inputs: ["judge.review", "judge.dispute"],
    compute:
      ([reviews, disputes]) =>
      (at) =>
        reviews.get(at) === null ? null : disputes.get(at) !== null,
  }),
  column("review_order", "number", "The order in which to review a judge's labels, disputes first", {
    inputs: ["judge.review", "judge.dispute", "judge.labelled_error", "first_error"],
    aggregate: "min",
    compute:
      ([state, dispute, judged, scored]) =>
      (at) =>
        reviewRank(state.get(at), dispute.get(at), judged.get(at), scored.get(at)),
  }),
];
