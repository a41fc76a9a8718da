import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cutValues } from "../../../src/datasets/containers/json-values";
import { MAX_ROW_BYTES, MAX_STEPS } from "../../../src/datasets/limits";
import { openDataset } from "../../../src/datasets/open";
import { RowIndex } from "../../../src/datasets/row-index";
import { InputError } from "../../../src/support/errors";
import { jsonl, scratchFile } from "../helpers/files";
import { collect, readRows } from "../helpers/rows";

const rows = [
  { id: "a", problem: 'Café “x”, 5 €; say "{["', steps: ["It's 2 × 3 = 6", "a\nb \\"], label: -1 },
  { id: "b", problem: "Two?", steps: ["1 + 1 = 3"], label: 0 },
];
const lines = jsonl(rows);
const pretty = rows.map((row) => JSON.stringify(row, null, 2));
const quoted = (cell) => `"${String(cell).replaceAll('"', '""')}"`;
const csv = (delimiter, list = JSON.stringify) =>
  [
    Object.keys(rows[0]),
    ...rows.map((row) => [row.id, quoted(row.problem), quoted(list(row.steps)), row.label]),
  ]
    .map((cells) => cells.join(delimiter) + "\r\n")
    .join("");
const windows1252 = (text) =>
  Buffer.from(text.replace("€", "\x80").replace("“", "\x93").replace("”", "\x94"), "latin1");
const python = (gap) => (steps) =>
  `[${steps.map((step) => (step.includes("'") ? JSON.stringify(step) : `'${JSON.stringify(step).slice(1, -1)}'`)).join(gap)}]`;
const read = (name, content, options?) => readRows(scratchFile(name, content), options);

describe("the same rows", () => {
  it.each([
    ["a JSON array", "a.json", JSON.stringify(rows, null, 1)],
    ["an array on one line", "a.json", JSON.stringify(rows)],
    ["an array with a row on each line", "a.json", `[${rows.map((row) => JSON.stringify(row)).join(",\n")}]`],
    ["an array inside an object", "a.json", JSON.stringify({ data: rows, meta: { n: 2 } }, null, 1)],
    ["pretty-printed objects", "a.jsonl", pretty.join("\n")],
    ["gzip", "a.jsonl.gz", gzipSync(lines)],
    ["a byte-order mark", "a.jsonl", `\uFEFF${lines}`],
    ["a byte-order mark before an array", "a.json", `\uFEFF${JSON.stringify(rows)}`],
    ["UTF-16", "a.jsonl", Buffer.from(`\uFEFF${lines}`, "utf16le")],
    ["big-endian UTF-16 with no mark", "a.jsonl", Buffer.from(lines, "utf16le").swap16()],
    ["Windows-1252", "a.jsonl", windows1252(lines)],
    ["CRLF and blank lines", "a.jsonl", `\r\n${lines.replaceAll("\n", "\r\n \r\n")}`],
    ["CR alone", "a.jsonl", lines.replaceAll("\n", "\r")],
    ["no last newline", "a.txt", lines.trimEnd()],
    [
      "keys in another case",
      "a.jsonl",
      lines.replaceAll('"problem"', '"Problem "').replaceAll('"steps"', '"STEPS"'),
    ],
    ["CSV", "a.csv", csv(",")],
    ["CSV from Excel in Europe", "a.csv", windows1252(`sep=;\r\n${csv(";")};;;\r\n`)],
    ["CSV under a title", "a.csv", `\uFEFFMy results,,,\r\n,,,\r\n${csv(",")}`],
    ["Excel's Unicode text", "a.tsv", Buffer.from(`\uFEFF${csv("\t")}`, "utf16le")],
    ["CSV from pandas", "a.csv", csv(",", python(", "))],
    ["CSV with NumPy arrays", "a.csv", csv(",", python("\n "))],
  ])("come out of %s, streamed and by index", async (_, name, content) => {
    const expected = await read("clean.jsonl", lines);
    expect(expected.map((row) => row.attempts[0].steps)).toEqual(rows.map((row) => row.steps));
    expect(await read(name, content)).toEqual(expected);

    const index = await RowIndex.open(await openDataset(scratchFile(name, content)));
    await index.build({});
    expect([await index.read(1), await index.read(0)]).toEqual(
      [1, 0].map((row) => ({ row, example: expected[row] })),
    );
    await index.close();
  });
});

describe("a bad row", () => {
  const [good] = lines.split("\n");
  it.each(
    [
      ["{oops}", /^line 2: not valid JSON: /],
      [good.slice(0, 40), /^line 2: not valid JSON: the row is cut off/],
      ["42", /^line 2: the row should be a JSON object/],
      ['{"steps":["a"],"label":0}', /^line 2: "problem" is missing/],
      [`{"a":${"[".repeat(50_000)}${"]".repeat(50_000)}}`, /nested deeper than the limit of 100/],
      [
        JSON.stringify({ problem: "p", steps: Array(MAX_STEPS + 1).fill("a") }),
        /20,001 steps, over the limit/,
      ],
      [`{"problem":"${"a".repeat(MAX_ROW_BYTES)}"}`, /^line 2: the row is larger than the limit of 32 MB/],
    ].map(([row, message], at) => ({ row, message, at })),
  )("is named with its line and cause, and the rest go on ($at)", async ({ row, message }) => {
    const [before, bad, after] = await read("a.jsonl", `${good}\n${row}\n${good}\n`);
    expect(bad).toMatch(message);
    expect([before.id, after.id]).toEqual(["a", "a"]);
  });

  it.each(["{", "not json", "[1, 2]", '{"id": "x'])("can be the first: %s", async (bad) => {
    expect((await read("a.jsonl", `${bad}\n${lines}`)).map((row) => row.id)).toEqual([undefined, "a", "b"]);
  });

  it("does not swallow its pretty-printed neighbours", async () => {
    for (const broken of [pretty[0].slice(0, -1), pretty[0].replace('"a"', '"a')]) {
      const result = await read("a.jsonl", [pretty[1], broken, pretty[1]].join("\n"));
      expect(result.map((row) => row.id ?? row.slice(0, 22))).toEqual(["b", "line 9: not valid JSON", "b"]);
    }
  });

  it("ends a cut-off array, archive or table", async () => {
    expect((await read("a.json", JSON.stringify(rows, null, 1).slice(0, -2))).at(-1)).toMatch(/cut off/);
    const many = jsonl(Array.from({ length: 40_000 }, (_, id) => ({ ...rows[1], id })));
    const cut = await read("a.jsonl.gz", gzipSync(many).subarray(0, -2000));
    expect([cut[0].id, cut.at(-1)]).toEqual([0, expect.stringMatching(/gzip data is cut off/)]);
    expect((await read("a.csv", `${csv(",")}c,"open`)).at(-1)).toMatch(/^line 4: .*never closed/);
  });

  it("is not guessed at when its encoding is not Western", async () => {
    const russian = Buffer.from('{"problem":"\xc7\xe0\xe4\xe0\xf7\xe0","solution":"1"}', "latin1");
    await expect(read("a.jsonl", russian)).rejects.toThrow(/--encoding/);
    expect((await read("a.jsonl", russian, { encoding: "windows-1251" }))[0].problem).toBe("Задача");
  });
});

it("reads numbers as spreadsheets write them, unless they are ambiguous", async () => {
  const answers = ["4.08E+02", "1200,5", "0,125", "1,200"];
  const result = await read(
    "a.csv",
    `problem; solution; answer\n${answers.map((answer) => `p; "s; t"; ${answer}\n`).join("")}`,
  );
  expect(result.map((row) => row.goldAnswer ?? row)).toEqual([
    "408",
    "1200.5",
    "0.125",
    expect.stringContaining("decimals or thousands"),
  ]);
});

it("keeps a long integer id exact", async () => {
  expect((await read("a.jsonl", '{"id":12345678901234567891,"problem":"p","solution":"s"}'))[0].id).toBe(
    "12345678901234567891",
  );
});

it.each([
  ["a.jsonl", "", /has no rows/],
  ["a.xlsx", "PK\x03\x04", /Excel workbook/],
  ["a.bin", "\x01\x02\0\0\x03", /not a text file/],
  ["a.parquet", "PAR1 and no more", /Parquet data is cut off or damaged/],
  ["a.jsonl", "version https://git-lfs.github.com/spec/v1\n", /git lfs pull/],
  ["a.jsonl", '{"q":1,"r":2}', /values under: q, r.*--prompt-key/],
  ["a.json", '// saved today\n[\n {\n  "steps": [\n   "a"\n  ]\n }\n]', /line 1: not valid JSON/],
])("refuses %s clearly", async (name, content, message) => {
  const failure = await read(name, content).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});

it("cuts any array into its items, wherever the chunks fall", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.jsonValue()),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(2),
      async (values, size, indent) => {
        const bytes = Buffer.from(JSON.stringify(values, null, indent)).subarray(1);
        async function* chunks() {
          for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
        }
        const records = (await collect(cutValues(chunks(), { offset: 0, line: 1, within: "array" }))).flat();
        expect(JSON.stringify(records.map((record) => JSON.parse(record.bytes.toString())))).toBe(
          JSON.stringify(values),
        );
        for (const { offset, bytes: cut } of records)
          expect(bytes.subarray(offset, offset + cut.length)).toEqual(cut);
      },
    ),
  );
});

it("answers damaged files with rows, row errors or a refusal, never a crash", async () => {
  const sample = fc.constantFrom(
    ["a.jsonl", lines],
    ["a.json", JSON.stringify(rows, null, 1)],
    ["a.csv", csv(",")],
  );
  await fc.assert(
    fc.asyncProperty(
      sample,
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 }),
      async ([name, text], edits) => {
        const bytes = Buffer.from(text);
        for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
        const outcome = await read(name, bytes).catch((error) => error);
        expect(Array.isArray(outcome) || outcome instanceof InputError).toBe(true);
      },
    ),
  );
});

it("reads Python's NaN and Infinity, and keeps them as fields", async () => {
  const odd = await read("a.jsonl", lines.replaceAll('"label"', '"loss":NaN,"best":-Infinity,"label"'));
  const fields = { loss: NaN, best: -Infinity };
  expect(odd).toEqual((await read("clean.jsonl", lines)).map((row) => ({ ...row, fields })));
});
