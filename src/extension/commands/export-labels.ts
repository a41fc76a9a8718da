import { basename } from "node:path";
import * as vscode from "vscode";
import { pairOriginsSentence } from "../../datasets/export/pair-origins";
import { EXPORT_FORMATS, type ExportFormatName, type ExportOptions } from "../../datasets/export/types";
import type { OverlayOptions } from "../../labels/overlay";
import { InputError } from "../../support/errors";
import { count } from "../../support/words";
import { type App, labelledFileOf, type Target } from "../app";
import { inform, withProgress } from "../notify";
import { askWhereToSave, type Choice, pick, pickMany } from "../prompts";

type Options = ExportOptions & OverlayOptions;

const TITLE = "Export Labels";

const EXTRAS: Choice<Partial<Options>>[] = [
  {
    label: "Only labels that people gave here",
    description: "none from models or from the file, and no automatic pairs",
    value: { personOnly: true },
  },
  { label: "Neutral counts as wrong", description: "rather than as good", value: { neutral: "wrong" } },
  {
    label: "Neutral counts as unlabelled",
    description: "rather than as good",
    value: { neutral: "unlabelled" },
  },
  {
    label: "Balance the classes",
    description: "as many rows with an error as without",
    value: { balance: true },
  },
  {
    label: "Hold out 10% of the problems",
    description: "in a second file, for validation",
    value: { validation: 0.1 },
  },
];

/** With `given`, nothing is asked. */
export async function exportLabels(app: App, target: Target, given?: Options): Promise<void> {
  const { context } = app;
  const path = await labelledFileOf(app, target, TITLE);
  if (vscode.workspace.textDocuments.some((document) => document.uri.fsPath === path && document.isDirty)) {
    throw new InputError(`Save ${basename(path)} first: the export is made from the file on disk.`);
  }
  const view = app.datasets.viewOf(path);
  const filter = await view?.filter();
  const options = {
    labeller: await context.labeller(),
    ...(given?.out ? given : await askOptions(path, filter !== undefined)),
  };

  const summary = await withProgress(TITLE, (call) =>
    context.files.call("exportLabels", { ...context.source(path), options, filter }, call),
  );
  const { files, conflicts, leftOut } = summary;
  const notes = [
    pairOriginsSentence(summary),
    conflicts.summary,
    ...leftOut.map((text) => `Left out ${text}.`),
  ];
  const written = files.map((file) => `${count(file.rows, "row")} to ${basename(file.path)}`).join(" and ");
  inform(
    `Exported ${written}${filter ? ", from the rows that pass the filter" : ""}. ${notes.filter(Boolean).join(" ")}`,
    {
      Open: () =>
        vscode.commands.executeCommand(
          /\.parquet$/i.test(options.out) ? "misstep.openDataset" : "vscode.open",
          vscode.Uri.file(options.out),
        ),
    },
  );
}

async function askOptions(path: string, isFiltered: boolean): Promise<Options> {
  const title = isFiltered ? `${TITLE} of the Filtered Rows` : TITLE;
  const formats = Object.entries(EXPORT_FORMATS).map(([label, description]) => ({
    label,
    description,
    value: label as ExportFormatName,
  }));
  const to = await pick(title, formats, "Choose a format");
  const extras = await pickMany(title, EXTRAS, "Choose any options, or just press Enter");
  const out = await askWhereToSave(
    path,
    `${basename(path).split(".")[0]}.${to}.jsonl`,
    "End the name with .jsonl, .json or .parquet",
  );
  return Object.assign({ to, out }, ...extras);
}
