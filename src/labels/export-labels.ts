import { exportExamples, gradedFor } from "../datasets/export/export";
import type { ExportOptions, ExportSummary, SourceRow } from "../datasets/export/types";
import type { Row } from "../datasets/types";
import type { Job } from "../support/job";
import { withAutomaticPairs } from "./automatic-pairs";
import { ConflictTally } from "./conflicts";
import { withGrades } from "./graded";
import { labelledExamples, type LabelledReadOptions } from "./labelled-examples";
import type { ConflictReport } from "./types";

export interface LabelExport extends ExportOptions {
  read?: LabelledReadOptions;
}

export interface LabelExportSummary extends ExportSummary {
  conflicts: ConflictReport;
}

/** Exports a dataset or solution file with its labels, or a label log on its own. */
export async function exportLabels(
  path: string,
  options: LabelExport,
  job: Job,
): Promise<LabelExportSummary> {
  const { to, read = {} } = options;
  // The rows may be read more than once.
  const notices = new Set<string>();
  const reading = { ...job, onNotice: (notice: string) => void notices.add(notice) };
  const conflicts = new ConflictTally();
  const labelled = (): AsyncIterable<Row> => labelledExamples(path, { ...read, conflicts }, reading);
  const rows = to === "pairs" && !read.personOnly ? withAutomaticPairs(labelled) : labelled;
  const which = gradedFor(to);
  async function* graded(): AsyncIterable<SourceRow> {
    for await (const entry of rows())
      yield "example" in entry ? { row: entry.row, example: withGrades(entry.example, which!) } : entry;
  }
  try {
    const summary = await exportExamples(
      which ? graded : rows,
      { ...options, personOnly: read.personOnly, inputs: [path] },
      job,
    );
    return { ...summary, conflicts: conflicts.report() };
  } finally {
    for (const notice of notices) job.onNotice?.(notice);
  }
}
