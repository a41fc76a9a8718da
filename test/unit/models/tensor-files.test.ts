import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { listSafetensors } from "../../../src/models/checkpoint/safetensors";
import { toFloats } from "../../../src/models/checkpoint/tensor";
import { listTorchFile } from "../../../src/models/checkpoint/torch-file";
import { listZip } from "../../../src/models/checkpoint/zip";
import { ModelWriter } from "../../../src/models/import/model-writer";
import { rotateBlocks } from "../../../src/models/onnx/hadamard";
import { quantiseInt4, quantiseInt8 } from "../../../src/models/onnx/quantise";
import { InputError } from "../../../src/support/errors";
import { seededRandom } from "../../../src/support/random";
import { scratchDir, scratchFile } from "../helpers/files";
import { expectClose, fixture } from "./fixtures";

const head = fixture("lora-head", "prm_head.bin");

describe("a torch file", () => {
  it("lists its tensors", async () => {
    expect(Object.fromEntries(await listTorchFile(head))).toMatchObject({
      weight: { type: "bfloat16", shape: [1, 64] },
      bias: { type: "bfloat16", shape: [1] },
    });
  });

  it("is refused if its pickle would call anything else", async () => {
    const entries = {
      ...unzipSync(readFileSync(head)),
      "prm_head/data.pkl": Buffer.from("\x80\x02cbuiltins\nprint\n)R.", "latin1"),
    };
    const path = scratchFile("head.bin", zipSync(entries, { level: 0 }));
    await expect(listTorchFile(path)).rejects.toThrow(
      "calls builtins.print, and Misstep reads tensors but runs nothing",
    );
  });

  it("may have the 64-bit sizes and offsets that files over 4 GB need", async () => {
    const zip = readFileSync(fixture("zip64.zip"));
    const entries = [...(await listZip(fixture("zip64.zip")))];
    expect(
      entries.map(([name, { offset, length }]) => `${name}=${zip.subarray(offset, offset + length)}`),
    ).toEqual(["a=first", "b=second"]);
  });
});

it.each([
  ["torch", head, listTorchFile],
  ["safetensors", fixture("lora-head", "adapter_model.safetensors"), listSafetensors],
])("a damaged %s file is read, or refused by name", async (_, original, list) => {
  const whole = readFileSync(original);
  const path = scratchFile("damaged", "");
  const edits = fc.array(fc.tuple(fc.nat(Math.min(whole.length, 2500) - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 4,
  });
  await fc.assert(
    fc.asyncProperty(edits, fc.option(fc.nat(whole.length)), async (changes, length) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      writeFileSync(path, bytes.subarray(0, length ?? undefined));
      await list(path).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toContain(path);
      });
    }),
  );
});

it("reads every kind of float16", () => {
  const halves = Uint16Array.of(0x3c00, 0xc100, 0x0001, 0x7bff, 0xfc00, 0x7e00);
  expect([...toFloats(halves, "float16")]).toEqual([1, -2.5, 2 ** -24, 65504, -Infinity, NaN]);
});

it("starts a new weights file before one grows too large", async () => {
  const writer = new ModelWriter(scratchDir(), 1000);
  const places = [];
  for (const size of [600, 600, 300, 1200])
    places.push(await writer.tensor("weights", "uint8", [size], new Uint8Array(size)));
  expect(places.map(({ file, offset }) => `${file} ${offset}`)).toEqual([
    "weights-0.bin 0",
    "weights-1.bin 0",
    "weights-0.bin 640",
    "weights-2.bin 0",
  ]);
});

describe("quantising", () => {
  const random = seededRandom(1);
  const draw = () => Float32Array.from({ length: 256 }, () => random() - 0.5);
  const dot = (a: Float32Array, b: Float32Array) => a.reduce((total, value, at) => total + value * b[at], 0);

  it.each([32, 64, 128])("a rotation by blocks of %i keeps products and flattens an outlier", (size) => {
    const [a, b] = [draw(), draw()];
    a[7] = 100;
    const product = dot(a, b);
    expect(dot(rotateBlocks(a, size), rotateBlocks(b, size))).toBeCloseTo(product, 3);
    expect(Math.max(...a.map(Math.abs))).toBeLessThan(100 / Math.sqrt(size) + 1.5);
  });

  it("int8 is within half a step, and a row of zeros stays zeros", () => {
    const values = draw().fill(0, 128);
    const { codes, scales } = quantiseInt8(values, 128);
    expectClose(
      Array.from(new Int8Array(codes.buffer), (code, at) => code * scales[at >> 7]),
      values,
      0.5 / 254,
    );
  });

  it("int4 is within a step", () => {
    const values = draw().fill(0, 128);
    const { codes, scales } = quantiseInt4(values, 64);
    expectClose(
      values.map((_, at) => (((codes[at >> 1] >> (4 * (at % 2))) & 15) - 8) * scales[at >> 6]),
      values,
      0.5 / 7.5,
    );
  });
});
