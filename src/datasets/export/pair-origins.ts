import { sum } from "../../support/numbers";
import type { PairOrigin } from "../types";
import type { ExportSummary } from "./types";

/** Says who chose the better side of an export's pairs; undefined for any other format. */
export function pairOriginsSentence({ pairOrigins }: ExportSummary): string | undefined {
  if (!pairOrigins) return undefined;
  const of = (...origins: PairOrigin[]): number => sum(origins.map((origin) => pairOrigins[origin] ?? 0));
  const parts = [
    `${of("person", "accepted")} from people's labels`,
    of("file", "imported") > 0 && `${of("file", "imported")} from the file`,
    of("model") > 0 && `${of("model")} model-labelled`,
    `${of("automatic")} made automatically, from final answers or rewards`,
  ];
  return `Pairs: ${parts.filter(Boolean).join("; ")}. The "origin" column tells them apart.`;
}
