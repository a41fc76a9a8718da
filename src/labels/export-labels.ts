import { exportExamples } from "../datasets/export/export";
import type { ExportOptions, ExportSummary } from "../datasets/export/types";
import type { Row } from "../datasets/types";
import { withBestAndWorst } from "./automatic-pairs";
import type { Job } from "../support/job";
import { labelledExamples, type LabelledReadOptions } from "./labelled-examples";

export interface LabelExport extends ExportOptions {
  read?: LabelledReadOptions;
  /** Only these rows, as the dataset view's filter picks them. */
  includes?(row: number): boolean;
}

/** Exports a dataset or solution file with its labels, or a label log on its own. */
export async function exportLabels(path: string, options: LabelExport, job: Job): Promise<ExportSummary> {
  const notices = new Set<string>();
  const reading = { ...job, onNotice: (notice: string) => void notices.add(notice) };
  async function* source(): AsyncIterable<Row> {
    for await (const row of labelledExamples(path, options.read ?? {}, reading)) {
      if (options.includes?.(row.row) ?? true) yield row;
    }
  }
  const rows = options.to === "pairs" && !options.read?.personOnly ? withBestAndWorst(source) : source;
  try {
    return await exportExamples(rows, { ...options, inputs: [path] }, job);
  } finally {
    for (const notice of notices) job.onNotice?.(notice);
  }
}
