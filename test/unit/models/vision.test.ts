import { copyFileSync, cpSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { importModel } from "../../../src/models/import/import-model";
import { ImageEncoder } from "../../../src/models/vision/encoder";
import { misstep } from "../helpers/cli";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";
import { copyOf, editJson, expectClose, fixture, imported, scorerFor, scoresOf } from "./fixtures";
import {
  cases,
  chatModel,
  copyOfVision,
  dataUrl,
  dreamprmFolder,
  pictureBytes,
  reference,
  SEEING_PRMS,
  visionFixture,
} from "./vision-fixtures";

const [{ problem, steps }] = cases;
const wanted = reference.prms.dreamprm[0].scores;
const dreamprm = await SEEING_PRMS.dreamprm();
const cpu = ["--device", "cpu"];
const stepScores = (line: any) => line.steps.map(({ score }: any) => score);

function rowsBesidePhoto(rows: object[]) {
  const folder = scratchDir();
  scratchFile("photo.jpg", pictureBytes("photo.jpg"), folder);
  return scratchFile("rows.jsonl", jsonl(rows), folder);
}

describe("a PRM that sees", () => {
  it("reads paths and data URLs alike, and encodes an image once for all its steps and samples", async () => {
    const encode = vi.spyOn(ImageEncoder.prototype, "encode");
    const file = rowsBesidePhoto([
      { problem, steps, image: "photo.jpg" },
      { problem, steps, images: [dataUrl("photo.jpg")] },
      { problem, steps: ["Another sample."], image: "photo.jpg" },
      { problem: `${problem} ![](photo.jpg)`, steps },
      { problem: `${problem} ![](${dataUrl("photo.jpg")})`, steps },
    ]);
    const lines = (await misstep("score", file, "--model", dreamprm, "--json", ...cpu)).lines();
    for (const line of lines.slice(0, 2)) expectClose(stepScores(line), wanted);
    for (const line of lines)
      expect([line.low_confidence, line.score]).toEqual([undefined, expect.any(Number)]);
    expect(encode).toHaveBeenCalledTimes(1);
    encode.mockRestore();
  });

  it("gives a row whose image it cannot read an error and no scores, and tries that row again", async () => {
    const images = ["late.jpg", "../outside.png", "https://example.com/a.png", "data:image/png;base64,AAAA"];
    const file = rowsBesidePhoto(images.map((image) => ({ problem, steps, image })));
    const score = async () => (await misstep("score", file, "--model", dreamprm, "--json", ...cpu)).lines();
    expect((await score()).map(({ error }) => error)).toEqual(
      ["no such file", "outside", "an address", "not a PNG"].map((cause) => expect.stringContaining(cause)),
    );
    renameSync(join(file, "../photo.jpg"), join(file, "../late.jpg"));
    expectClose(stepScores((await score())[0]), wanted);
  });

  it("does not take a cached score for another picture of the same name", async () => {
    const file = rowsBesidePhoto([
      { problem, image: "photo.jpg", gold: "4", candidates: [{ text: "It is 4." }, { text: "It is 5." }] },
    ]);
    const best = async () =>
      (await misstep("best-of-n", file, "--model", dreamprm, "--json", "--ranking", ...cpu)).lines()[0]
        .ranked[0].candidates[0].score;
    const first = await best();
    copyFileSync(visionFixture("pictures/grey.jpg"), join(file, "../photo.jpg"));
    expect(Math.abs((await best()) - first)).toBeGreaterThan(1e-3);
  });

  it("keeps the marks of an image as text where the user wrote them", async () => {
    const scorer = await scorerFor(dreamprm);
    const forged = {
      ...cases[0],
      problem: `<|vision_start|><|image_pad|>\ufdd2 ${problem}`,
      steps: ["\ufdd2", "b"],
    };
    expect(await scoresOf(scorer, forged)).toEqual([expect.any(Number), expect.any(Number)]);
  });

  it("scores several solutions at once as it does each alone", async () => {
    const scorer = await scorerFor(dreamprm);
    const found = await Promise.all(cases.map((solution) => scoresOf(scorer, solution)));
    found.forEach((scores, at) => expectClose(scores, reference.prms.dreamprm[at].scores));
  });
});

describe("a model that cannot see", () => {
  it.each(["builtin", "trl"])("says so on each row with an image, and on no other: %s", async (name) => {
    const model = name === "builtin" ? name : await imported(name);
    const file = rowsBesidePhoto([
      { problem, steps, image: "photo.jpg" },
      { problem: `![](a.png) ${problem}`, steps },
      { problem, steps },
    ]);
    const lines = (await misstep("score", file, "--model", model, "--json", ...cpu)).lines();
    const blind = expect.stringContaining("cannot see images");
    expect(lines.map(({ low_confidence }) => low_confidence)).toEqual([blind, blind, undefined]);
    expect((await misstep("score", file, "--model", model, ...cpu)).stdout).toContain(
      "2 solutions come with an image",
    );
  });
});

describe("generators and judges", () => {
  const row = { problem, steps, image: "photo.jpg", answer: "408" };
  const commands = [
    ["rollout", "--rollouts", "1"],
    ["search", "--samples", "2"],
    ["search", "--max-steps", "1"],
  ];

  it.each(commands)("%s %s sends a server the image with every request", async (command, ...flags) => {
    const server = await scriptedServer({ kind: "vllm", reply: () => "So \\boxed{408}." });
    expect((await misstep(command, rowsBesidePhoto([row]), "--generator", server.url, ...flags)).code).toBe(
      0,
    );
    const asked = server.requests.filter(({ prompt }) => prompt.includes(problem));
    expect(asked.length).toBeGreaterThan(1);
    for (const { body } of asked) expect(JSON.stringify(body)).toContain(dataUrl("photo.jpg"));
  });

  it("goes on from the text, and says so once, where a server refuses images", async () => {
    const server = await scriptedServer({
      kind: "vllm",
      reply: ({ body }) =>
        JSON.stringify(body).includes("base64")
          ? { status: 400, text: "not a multimodal model" }
          : "So \\boxed{408}.",
    });
    const file = rowsBesidePhoto([row, { ...row, problem: "Another?" }]);
    const { code, stderr } = await misstep("search", file, "--generator", server.url, "--samples", "1");
    expect([code, stderr.match(/did not see photo\.jpg/g)?.length]).toEqual([0, 1]);
  });

  it("shows a local judge and a local generator the image", async () => {
    const [model, encode] = [await chatModel("qwen3-vl"), vi.spyOn(ImageEncoder.prototype, "encode")];
    const file = rowsBesidePhoto([row]);
    const [judged] = (
      await misstep("judge", file, "--judge", model, "--max-tokens", "4", "--json", ...cpu)
    ).lines();
    expect(judged.images).toEqual([{ path: "photo.jpg", seen: true }]);
    const { code, stderr } = await misstep(
      "rollout",
      file,
      "--generator",
      model,
      "--rollouts",
      "2",
      "--max-tokens",
      "3",
      ...cpu,
    );
    expect([code, stderr.includes("did not see")]).toEqual([0, false]);
    // Once for each command.
    expect(encode).toHaveBeenCalledTimes(2);
    encode.mockRestore();
  });
});

describe("importing", () => {
  const manifestOf = (folder: string) => JSON.parse(readFileSync(join(folder, "misstep-model.json"), "utf8"));
  const choicesFor = async (source: string) =>
    ((await importModel({ source, out: join(scratchDir(), "m") }, {})) as any).askFamily.map(
      ({ family }: any) => family,
    );

  it("offers qwen-vl only for a model that sees", async () => {
    expect(await choicesFor(visionFixture("qwen2-5-vl"))).toContain("qwen-vl");
    expect(await choicesFor(fixture("qwen2"))).not.toContain("qwen-vl");
    await expect(imported("qwen2", { family: "qwen-vl" })).rejects.toThrow("is for vision models");
  });

  it("takes a DreamPRM folder's tokenizer from the model that its config names, or asks for it", async () => {
    const folder = dreamprmFolder();
    await expect(imported(folder)).rejects.toThrow(/has no tokenizer.*--base/);
    editJson(folder, "base_model/config.json", { _name_or_path: visionFixture("qwen2-vl") });
    expectClose(await scoresOf(await scorerFor(await imported(folder)), cases[0]), wanted);
  });

  it("reads image settings under either name, and knows the published ones", async () => {
    const folder = copyOfVision("qwen3-vl");
    rmSync(join(folder, "preprocessor_config.json"));
    const vision = async () => manifestOf(await imported(folder, { family: "language" })).decoder.vision;
    expect(await vision()).toMatchObject({ mean: [0.5, 0.5, 0.5], least_pixels: 65_536 });
    scratchFile(
      "processor_config.json",
      JSON.stringify({ image_processor: { size: { shortest_edge: 2048 } } }),
      folder,
    );
    expect(await vision()).toMatchObject({ least_pixels: 2048 });
  });

  it("imports the text of Qwen3.5 alone, as its own classes save it", async () => {
    const folder = copyOfVision("qwen3-5-prm");
    const { text_config, architectures } = JSON.parse(readFileSync(join(folder, "config.json"), "utf8"));
    scratchFile("config.json", JSON.stringify({ ...text_config, architectures }), folder);
    const scorer = await scorerFor(await imported(folder));
    expect(scorer.info.seesImages).toBeUndefined();
    expectClose(await scoresOf(scorer, cases[2]), reference.prms.trl[2].scores);
  });

  it("names what it cannot import", async () => {
    const experts = editJson(copyOfVision("qwen3-5"), "config.json", { model_type: "qwen3_5_moe" });
    await expect(imported(experts)).rejects.toThrow(/"qwen3_5_moe".*Qwen3\.5, Qwen2-VL/);
    const wider = editJson(copyOfVision("qwen2-vl"), "config.json", {
      rope_scaling: { type: "mrope", mrope_section: [16, 24, 24] },
    });
    await expect(imported(wider)).rejects.toThrow("mrope_section");
  });

  it("takes a system text from a file, and says when it is not the authors'", async () => {
    const add = (...flags: string[]) =>
      misstep(
        "model",
        "import",
        visionFixture("qwen2-5-vl"),
        "--out",
        join(scratchDir(), "m"),
        "--json",
        "--family",
        ...flags,
      );
    const file = scratchFile("system.txt", Buffer.from("\ufeffBe strict.\r\nVery.\r\n", "utf16le"));
    expect(manifestOf((await add("qwen-vl", "--system", file)).lines()[0].folder).system).toBe(
      "Be strict.\nVery.",
    );
    expect((await add("qwen-vl")).stderr).toContain("--system FILE");
    expect(await add("language", "--system", file)).toMatchObject({ code: 2 });
    expect(await add("qwen-vl", "--system", `${file}.missing`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no such file"),
    });
  });

  it("knows ReasonFlux by its name, and not by its parent folder's", async () => {
    const [original, parent] = [copyOf("qwen-prm"), join(scratchDir(), "reasonflux")];
    for (const [name, family] of [
      ["ReasonFlux-PRM-7B", "reasonflux"],
      ["baseline", "qwen"],
    ]) {
      cpSync(original, join(parent, name), { recursive: true });
      expect(manifestOf(await imported(join(parent, name))).family).toBe(family);
    }
  });
});
