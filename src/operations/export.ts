import { EXPORT_FORMATS, type ExportFormatName, NEUTRAL_CHOICES } from "../datasets/export/types";
import { exportLabels } from "../labels/export-labels";
import { LABEL_RULE } from "./label-rule";
import { operation } from "./operation";
import { choice, numberBetween, required, text, toggle } from "./option";
import { seed } from "./shared";

export const exportData = operation({
  command: "export",
  about: "write a file's labels, or a label log, as training data",
  files: { "<file>": "a file, a folder or a label log" },
  options: {
    to: required(choice(Object.keys(EXPORT_FORMATS) as ExportFormatName[], "the format")),
    out: required(text("file", "its ending picks .jsonl, .json or .parquet")),
    neutral: choice(NEUTRAL_CHOICES, "what neutral becomes where there is only right and wrong", {
      usually: "good",
    }),
    ...LABEL_RULE,
    balance: toggle("as many rows with an error as without"),
    validation: numberBetween(0, 0.9, "the share of problems for a second file, NAME.validation.EXT"),
    seed,
  },
  run: ({ files: [file], read, personOnly, labeller, ...options }, { job }) =>
    exportLabels(file, { ...options, read: { ...read, personOnly, labeller } }, job),
});
