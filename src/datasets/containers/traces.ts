import { causeOf } from "../../support/errors";
import { isObject } from "../../support/is-object";
import { isGenAiSpan, isSpan } from "../runs/spans";
import { brokenRecord, type Container, type RawRecord, recordOf } from "./container";
import { parseRecord } from "./parse-record";

const listAt = (holder: unknown, key: string): unknown[] =>
  isObject(holder) && Array.isArray(holder[key]) ? holder[key] : [];

/** A record is one span, or a batch of them as OTLP exports it. */
const spansIn = (record: unknown): unknown[] =>
  isSpan(record)
    ? [record]
    : listAt(record, "resourceSpans")
        .flatMap((resource) => listAt(resource, "scopeSpans"))
        .flatMap((scope) => listAt(scope, "spans"));

export const isSpanLog = (records: unknown[]): boolean => records.flatMap(spansIn).some(isGenAiSpan);

/** A row for each trace that has a model's span. Traces interleave, so the file's GenAI spans are all held. */
export function asTraces(container: Container): Container {
  return {
    seekable: false,
    unit: container.unit,
    sharesLines: true,
    async *batches() {
      const traces = new Map<unknown, { line: number; spans: unknown[] }>();
      const broken: RawRecord[] = [];
      for await (const batch of container.batches()) {
        for (const record of batch) {
          try {
            for (const span of spansIn(parseRecord(record)).filter(isSpan).filter(isGenAiSpan)) {
              const id =
                span.traceId ?? span.trace_id ?? (isObject(span.context) ? span.context.trace_id : null);
              (traces.get(id) ?? traces.set(id, { line: record.line, spans: [] }).get(id)!).spans.push(span);
            }
          } catch (error) {
            broken.push(brokenRecord(causeOf(error), record.line));
          }
        }
      }
      for (const [id, { line, spans }] of traces) yield [recordOf({ id, spans }, line)];
      yield broken;
    },
  };
}
