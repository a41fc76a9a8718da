import { exportExamples, exportPaths } from "../datasets/export/export";
import type { ExportOptions, ExportSummary } from "../datasets/export/types";
import type { Row } from "../datasets/types";
import { InputError } from "../support/errors";
import type { Job } from "../support/job";
import { isSameFile } from "../support/same-file";
import { labelledExamples, type LabelledReadOptions } from "./labelled-examples";
import { isLogPath } from "./log-file";

export interface LabelExport extends ExportOptions {
  read?: LabelledReadOptions;
  /** Only these rows, as the dataset view's filter picks them. */
  includes?(row: number): boolean;
}

/** Exports a dataset or solution file with its labels, or a label log on its own. */
export async function exportLabels(path: string, options: LabelExport, job: Job): Promise<ExportSummary> {
  for (const out of exportPaths(options)) {
    if (isLogPath(out) || (await isSameFile(out, path))) {
      throw new InputError(
        `${out} is ${isLogPath(out) ? "named as a label log" : "the input"}. Choose another file to export to.`,
      );
    }
  }
  const notices = new Set<string>();
  const reading = { ...job, onNotice: (notice: string) => void notices.add(notice) };
  async function* source(): AsyncIterable<Row> {
    for await (const row of labelledExamples(path, options.read ?? {}, reading)) {
      if (options.includes?.(row.row) ?? true) yield row;
    }
  }
  try {
    return await exportExamples(source, options, job);
  } finally {
    for (const notice of notices) job.onNotice?.(notice);
  }
}
