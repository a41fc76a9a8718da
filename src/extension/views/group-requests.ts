import type { Attempt, Example } from "../../datasets/types";
import type { SamplePlace } from "../../engine/groups/types";
import type { Bench } from "../../engine/protocol";
import { placeOf } from "../../labels/lookup";
import { problemOf, solutionOf } from "../../solution/problem";
import { InputError } from "../../support/errors";
import type { Context } from "../context";
import type { GroupRequest } from "../webview-protocol";

/** Answers what a dataset's page asks about the samples of one problem. */
export async function answerOnGroup(context: Context, bench: Bench, request: GroupRequest): Promise<unknown> {
  if (request.type === "group") return context.files.call("readGroup", { ...bench, row: request.row });

  async function read({ row, attempt }: SamplePlace): Promise<[Example, Attempt]> {
    const detail = await context.files.call("readRow", { ...bench, row });
    const found = "example" in detail && detail.example.attempts[attempt];
    if (!found) throw new InputError("The file has changed, and that sample is no longer there.");
    return [detail.example, found];
  }
  const [[example, a], [, b]] = await Promise.all([read(request.a), read(request.b)]);
  if (request.type === "samples") return [a.steps, b.steps];
  const { row, attempt } = request.a;
  const responses: [string, string] = [a.text, b.text];
  await context.labelling.edit(
    {
      path: bench.path,
      solution: solutionOf(example, a.steps),
      place: placeOf(example, row, attempt),
      pair: responses,
    },
    { kind: "preference", verdict: request.verdict, ...problemOf(example), responses },
    { row, attempt },
  );
}
