import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { parquetMetadata } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it, vi } from "vitest";
import { jsonDocument } from "../../../src/datasets/containers/json-document";
import { openDataset } from "../../../src/datasets/open";
import { RowIndex } from "../../../src/datasets/row-index";
import * as split from "../../../src/solution/split";
import { InputError } from "../../../src/support/errors";
import { mediaPath } from "../../../src/support/paths";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { collect, readRows, readValues } from "../helpers/rows";
import { assistant, PROBLEM, RIGHT, user, WRONG } from "./tulips";

const row = (id) => ({ id, problem: `${PROBLEM} (${id})`, response: WRONG });
const idsOf = (rows) => rows.map((each) => (typeof each === "string" ? each : each.id));
const fixture = (name) => readFileSync(new URL(`../../fixtures/${name}`, import.meta.url));

function folderOf(files) {
  const dir = scratchDir();
  for (const [name, content] of Object.entries<any>(files)) scratchFile(`run/${name}`, content, dir);
  return `${dir}/run`;
}

describe("a folder", () => {
  it("is read in natural order, streamed and by index, without what is no data", async () => {
    const folder = folderOf({
      "10.jsonl": jsonl([row(4)]),
      "2.jsonl.gz": gzipSync(jsonl([row(2), row(3)])),
      "1.jsonl": "",
      "1b.jsonl": jsonl([row(1)]),
      "later/1.jsonl": jsonl([row(5)]),
      "10.jsonl.scores.jsonl": jsonl([row(0)]),
      ".cache/1.jsonl": jsonl([row(0)]),
      "README.md": "Problem: no\n\n1 + 1 = 2",
      "metrics.json": '{"accuracy": 0.5}',
    });
    const dataset = await openDataset(`${folder}/`);
    const rows = await collect(dataset.rows({}));
    expect(rows.map(({ example }: any) => example.id)).toEqual([1, 2, 3, 4, 5]);
    expect([dataset.path, dataset.reading.warnings]).toEqual([
      folder,
      [expect.stringContaining("Left out metrics.json")],
    ]);
    const index = await RowIndex.open(dataset);
    await index.build({});
    expect(await Promise.all([4, 3, 2, 1, 0].map((at) => index.read(at)))).toEqual(rows.toReversed());
    expect(index.placeOf(2)).toBe("2.jsonl.gz, line 2");
    await index.close();
  });

  it("loses only the rows of a damaged file, and names it", async () => {
    const shard = fixture("cases/shards/train-00000-of-00002.parquet");
    const rows = await readRows(folderOf({ "0.parquet": shard.subarray(0, 99), "1.parquet": shard }));
    expect(rows).toMatchObject([
      expect.stringMatching(/^0\.parquet, .*cut off or damaged/),
      { goldAnswer: "59" },
    ]);
  });

  it("may hold solution files, or tasks whose fields differ", async () => {
    expect(
      await readRows(folderOf({ "a.md": fixture("cases/homework.md"), "b.md": `${PROBLEM}\n\n${RIGHT}` })),
    ).toHaveLength(4);
    const tasks = folderOf({
      "gsm.jsonl": jsonl([row(1)]),
      "math.jsonl": jsonl([{ id: 2, question: PROBLEM, output: RIGHT }]),
    });
    expect(idsOf(await readRows(tasks))).toEqual([1, 2]);
  });
});

describe("nested rows", () => {
  it.each([
    ["under any key", { meta: { n: 2 }, outputs: [row(1), row(2)] }],
    ["in splits", { train: [row(1)], test: [row(2)] }],
    ["under each task", { results: { AIME24: { examples: [row(1)] }, AMC23: { examples: [row(2)] } } }],
    ["as an object's values", { a7: row(1), b8: row(2) }],
    ["by columns", { id: [1, 2], problem: [row(1).problem, row(2).problem], response: [WRONG, WRONG] }],
    [
      "beside a template and examples",
      { prompt: "Solve: {problem}", few_shot: [row(8), row(9)], data: [row(1), row(2)] },
    ],
  ])("are found %s", async (_, file) => {
    for (const indent of [0, 2])
      expect(idsOf(await readRows(scratchFile("a.json", JSON.stringify(file, null, indent))))).toEqual([
        1, 2,
      ]);
  });

  it("take the training step from the line or the file that holds them", async () => {
    const step = (step) => ({ step, samples: [row(1), row(2)] });
    expect((await readValues([step(1), step(2)])).map(({ fields }) => fields.step)).toEqual([1, 1, 2, 2]);
    expect((await readValues([step(7)]))[1].fields).toEqual({ step: 7 });
  });

  it("are not sought in a row whose samples repeat its prompt", async () => {
    const pool = {
      problem: PROBLEM,
      gold: "59",
      samples: [RIGHT, WRONG].map((text) => ({ prompt: PROBLEM, text })),
    };
    expect(await readValues([pool])).toMatchObject([{ kind: "pool", goldAnswer: "59" }]);
    expect(await readValues([{ messages: [user(PROBLEM), assistant(WRONG)] }])).toMatchObject([
      { problem: PROBLEM },
    ]);
  });

  it("are read up to where the file is cut off, and a wrong key names the nearest", async () => {
    const path = scratchFile(
      "a.json",
      JSON.stringify({ n: 3, outputs: [row(1), row(2), row(3)] }, null, 1).slice(0, -60),
    );
    expect(idsOf(await readRows(path))).toEqual([1, 2, expect.stringContaining("cut off")]);
    await expect(readRows(path, { rowsKey: "output" })).rejects.toThrow('The nearest is "outputs"');
  });

  it("are cut out of any object, wherever the chunks fall", async () => {
    const junk = fc.dictionary(
      fc.string().map((key) => `_${key}`),
      fc.jsonValue(),
      { maxKeys: 3 },
    );
    const task = fc.record({ before: junk, rows: fc.array(junk, { maxLength: 3 }) });
    const property = fc.asyncProperty(
      fc.array(task, { maxLength: 3 }),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(2),
      async (tasks, size, indent) => {
        const byName = Object.fromEntries(
          tasks.map(({ before, rows }, at) => [`t${at}`, { ...before, rows, after: before }]),
        );
        const bytes = Buffer.from(JSON.stringify({ tasks: byName }, null, indent));
        async function* chunks() {
          for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
        }
        const records = (
          await collect(
            jsonDocument({ head: bytes, offset: 0, chunks }, false)
              .valuesAt([["tasks", "*", "rows"]])
              .batches(),
          )
        ).flat();
        const stored = records.map(({ offset, bytes: { length } }) =>
          JSON.parse(bytes.toString("utf8", offset, offset + length)),
        );
        expect(JSON.stringify(stored)).toBe(JSON.stringify(tasks.flatMap(({ rows }) => rows)));
      },
    );
    await fc.assert(property);
  });
});

describe("Parquet", () => {
  const parquetOf = (rows, options) =>
    Buffer.from(
      parquetWriteBuffer({
        ...options,
        columnData: Object.keys(rows[0]).map((name) => ({ name, data: rows.map((each) => each[name]) })),
      }),
    );

  it("gives the same rows however its pages and groups fall", async () => {
    const rows = Array.from({ length: 300 }, (_, id) => ({ ...row(id), note: id % 3 ? `n${id % 7}` : null }));
    const expected = await readValues(rows);
    const layout = fc.record({
      rowGroupSize: fc.integer({ min: 20, max: 400 }),
      pageSize: fc.integer({ min: 100, max: 9000 }),
    });
    await fc.assert(
      fc.asyncProperty(layout, async (options) => {
        expect(await readRows(scratchFile("a.parquet", parquetOf(rows, options)))).toEqual(expected);
      }),
      { numRuns: 5 },
    );
  });

  it("loses only the rows of a damaged group, and counts and names them", async () => {
    const whole = parquetOf(
      Array.from({ length: 40 }, (_, id) => row(id)),
      { rowGroupSize: 10 },
    );
    const { row_groups } = parquetMetadata(new Uint8Array(whole).buffer);
    await fc.assert(
      fc.asyncProperty(fc.nat(3), fc.nat(2), fc.constantFrom(0, 0x55, 0xff), async (group, column, noise) => {
        const { dictionary_page_offset, data_page_offset } = row_groups[group].columns[column].meta_data;
        const start = Number(dictionary_page_offset ?? data_page_offset);
        const rows = await readRows(
          scratchFile("a.parquet", Buffer.from(whole).fill(noise, start, start + 12)),
        );
        const damage = (id) =>
          expect.stringContaining(
            `row ${id + 1}: the Parquet data of rows ${group * 10 + 1} to ${group * 10 + 10} is damaged`,
          );
        expect(idsOf(rows)).toEqual(
          Array.from({ length: 40 }, (_, id) => (Math.floor(id / 10) === group ? damage(id) : id)),
        );
      }),
      { numRuns: 20 },
    );
  });
});

it("gives a row's images as paths or data URLs, wherever they are stored", async () => {
  const png = readFileSync(mediaPath("icon.png"));
  const url = `data:image/png;base64,${png.toString("base64")}`;
  const asking = (part) => ({ messages: [user([{ type: "text", text: PROBLEM }, part]), assistant(WRONG)] });
  const rows = [
    { ...row(1), image: png.toString("base64") },
    { ...row(2), images: [{ bytes: null, path: "a.png" }] },
    asking({ type: "image_url", image_url: { url } }),
    asking({ type: "image", source: { type: "base64", data: png.toString("base64") } }),
  ];
  expect((await readValues(rows)).map(({ images }) => images)).toEqual([[url], ["a.png"], [url], [url]]);
  const columnData = Object.entries({ ...row(1), image: new Uint8Array(png) }).map(([name, value]) => ({
    name,
    data: [value],
  }));
  const stored = await readRows(scratchFile("a.parquet", Buffer.from(parquetWriteBuffer({ columnData }))));
  expect(stored[0].images).toEqual([url]);
});

it.each([
  ["2.600", "2600", "2600"],
  ["2 800", "1", "2800"],
  ["1.234.567,5", "1", "1234567.5"],
  ["3.142", "3.142", "3.142"],
  ["1,200", "1200", "1200"],
  ["2.600", "1", expect.stringContaining("decimals or thousands")],
])("reads %s in a semicolon CSV, beside a solution that arrives at %s", async (cell, result, gold) => {
  const [example] = await readRows(
    scratchFile(
      "a.csv",
      `problem;solution;answer\nHow much?;So it comes to ${result} in all.;${cell}\nAnd now?;So it comes to 4 in all.;4\n`,
    ),
  );
  expect(example.goldAnswer ?? example).toEqual(gold);
});

it("takes a semicolon CSV's point for thousands where its decimals have commas", async () => {
  const rows = await readRows(
    scratchFile(
      "a.csv",
      "problem;solution;answer\nHow much?;It is 7 in all.;2.600\nAnd this?;It is 7 in all.;2,5\n",
    ),
  );
  expect(rows.map(({ goldAnswer }) => goldAnswer)).toEqual(["2600", "2.5"]);
});

it("lets a fault that nobody foresaw cost only its own row, and names that", async () => {
  const { splitSteps } = split;
  vi.spyOn(split, "splitSteps").mockImplementation((text, mode) => {
    if (text.includes("poison")) throw new RangeError("Out of stack");
    return splitSteps(text, mode);
  });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.boolean(), { minLength: 1, maxLength: 8 }), async (poisoned) => {
      const rows = await readValues(
        poisoned.map((isPoisoned, id) => ({ ...row(id), response: isPoisoned ? `poison ${WRONG}` : WRONG })),
      );
      expect(idsOf(rows)).toEqual(
        poisoned.map((isPoisoned, id) =>
          isPoisoned ? `line ${id + 1}: Misstep failed on this row (Out of stack)` : id,
        ),
      );
    }),
    { numRuns: 20 },
  );
  vi.restoreAllMocks();
});

it("does not believe a damaged length in a Feather file", async () => {
  const bytes = Buffer.from(fixture("tools/pandas.feather"));
  // The length of the compressed block that holds the last row's text.
  bytes[bytes.lastIndexOf("She starts") - 4] -= 8;
  expect(await readRows(scratchFile("a.feather", bytes))).toMatchObject([
    { goldAnswer: "59" },
    expect.stringContaining("damaged"),
  ]);
  // The highest byte of the number of buffers in the dictionary's header.
  bytes[1327] = 0x6c;
  await expect(readRows(scratchFile("a.feather", bytes))).rejects.toThrow("a list is longer than its header");
});

it("answers damage to any tool's file with rows, row errors or a refusal, never a crash", async () => {
  const names = [
    "inspect.eval",
    "inspect.json",
    "lighteval-details.parquet",
    "trl-completions.parquet",
    "pandas.xlsx",
    "pandas.feather",
    "pandas.jsonl.zst",
    "pandas-split.json",
    "saved-to-disk/train/data-00000-of-00001.arrow",
  ];
  const dir = scratchDir();
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...names),
      edits,
      fc.option(fc.nat(), { freq: 2 }),
      async (name, edits, cut) => {
        const bytes = Buffer.from(fixture(`tools/${name}`));
        for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
        const outcome = await readRows(
          scratchFile(name, bytes.subarray(0, cut === null ? undefined : cut % bytes.length), dir),
        ).catch((error) => error);
        if (!Array.isArray(outcome) && !(outcome instanceof InputError)) throw outcome;
        expect(JSON.stringify(outcome)).not.toContain("Misstep failed");
      },
    ),
  );
});

it("answers any JSON with rows, row errors or a refusal, and no fault of its own", async () => {
  const keys =
    "problem question prompt response responses output steps labels answer messages role content text type choices message data samples chosen rejected first_error reasoning thinking doc epoch input target custom_id error toString __proto__ 1 step_1 step_2".split(
      " ",
    );
  const { object } = fc.letrec((tie) => ({
    object: fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 7 }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(PROBLEM, RIGHT, WRONG, "", "user", "assistant", "text", '["a"]', 0, 2, -1, true, null),
      fc.array(tie("value"), { maxLength: 3 }),
      tie("object"),
    ),
  }));
  const dir = scratchDir();
  await fc.assert(
    fc.asyncProperty(fc.array(object, { minLength: 1, maxLength: 3 }), async (rows) => {
      const outcome = await readRows(scratchFile("a.jsonl", jsonl(rows), dir)).catch((error) => error);
      if (!Array.isArray(outcome) && !(outcome instanceof InputError)) throw outcome;
      expect(JSON.stringify(outcome)).not.toContain("Misstep failed");
    }),
  );
});
