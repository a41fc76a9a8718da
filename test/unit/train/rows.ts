import { seededRandom } from "../../../src/support/random";
import { jsonl, scratchFile } from "../helpers/files";

/** Solutions in which a step is wrong exactly when it ends "by eye": a tell that no model knows beforehand. */
export function tellingRows(
  amount: number,
  { seed = 0, domain = undefined as string | undefined, isNoise = false } = {},
) {
  const random = seededRandom(seed);
  return Array.from({ length: amount }, (_, row) => {
    const wrong = random() < 0.5 ? Math.floor(random() * 3) : -1;
    const told = isNoise ? Math.floor(random() * 6) : wrong;
    const steps = [0, 1, 2].map((at) => `Then $x_${at} = ${row + at}$ by ${at === told ? "eye" : "rule"}`);
    const labels = steps.map((_, at) => (wrong < 0 || at < wrong ? 1 : at === wrong ? -1 : null));
    return { domain, problem: `Find $x$ in case ${seed}.${row}.`, steps, labels };
  });
}

export const fileOf = (rows: unknown[], name = "rows.jsonl") => scratchFile(name, jsonl(rows));
