import { excerpt } from "../support/words";
import type { Dataset } from "./dataset";

/** For a solution file with several problems: a heading for each row. Otherwise none. */
export async function problemHeadings(dataset: Dataset): Promise<string[]> {
  if (!dataset.isDocument) return [];
  const headings: string[] = [];
  for await (const batch of dataset.container.batches()) {
    for (const record of batch) {
      const row = dataset.toRow(record, headings.length);
      const problem = "example" in row ? excerpt(row.example.problem, 70) : "";
      headings.push(`At ${dataset.container.unit} ${record.line}: ${problem}`);
    }
  }
  return headings.length > 1 ? headings : [];
}
