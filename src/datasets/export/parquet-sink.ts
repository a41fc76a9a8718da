import { fileWriter, ParquetWriter } from "hyparquet-writer";
import type { WritablePath } from "../../support/writable-path";
import type { Columns, ColumnType, Sink } from "./exporter";

type SchemaElement = ConstructorParameters<typeof ParquetWriter>[0]["schema"][number];

/** Small groups keep memory flat, and let a reader show the first rows at once. */
const GROUP_CHARACTERS = 4e6;

const LEAVES = {
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  json: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  boolean: { type: "BOOLEAN" },
  int8: { type: "INT32", converted_type: "INT_8" },
  int64: { type: "INT64" },
  double: { type: "DOUBLE" },
} as const;

export function parquetSink(path: WritablePath, columns: Columns): Sink {
  const schema = [{ name: "root", num_children: Object.keys(columns).length }, ...fieldsOf(columns)];
  const parquet = new ParquetWriter({ writer: fileWriter(path), schema, statistics: false });
  let group: Record<string, unknown>[] = [];
  let size = 0;
  async function flush(): Promise<void> {
    const columnData = Object.entries(columns).map(([name, type]) => ({
      name,
      data: group.map((row) => stored(row[name], type)),
    }));
    if (group.length > 0) await parquet.write({ columnData, rowGroupSize: group.length });
    [group, size] = [[], 0];
  }
  return {
    async write(row) {
      group.push(row);
      if ((size += JSON.stringify(row).length) > GROUP_CHARACTERS) await flush();
    },
    async finish() {
      await flush();
      await parquet.finish();
    },
  };
}

function fieldsOf(columns: Columns): SchemaElement[] {
  return Object.entries(columns).flatMap(([name, type]): SchemaElement[] => {
    const field = { name, repetition_type: "OPTIONAL" } as const;
    if (typeof type === "string") return [{ ...field, ...LEAVES[type] }];
    if (!Array.isArray(type))
      return [{ ...field, num_children: Object.keys(type).length }, ...fieldsOf(type)];
    return [
      { ...field, converted_type: "LIST", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...fieldsOf({ element: type[0] }),
    ];
  });
}

/** The writer takes 64-bit integers only as bigints. */
function stored(value: unknown, type: ColumnType): unknown {
  if (value == null) return null;
  if (type === "json") return JSON.stringify(value);
  if (typeof type === "string") return type === "int64" ? BigInt(value as number) : value;
  if (Array.isArray(type)) return (value as unknown[]).map((item) => stored(item, type[0]));
  const fields = value as Record<string, unknown>;
  return Object.fromEntries(Object.entries(type).map(([name, inner]) => [name, stored(fields[name], inner)]));
}
