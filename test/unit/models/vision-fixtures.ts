import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { ImportRequest } from "../../../src/models/types";
import type { Solution } from "../../../src/solution/types";
import { scratchDir } from "../helpers/files";
import { imported } from "./fixtures";

export const visionFixture = (...parts: string[]) =>
  join(import.meta.dirname, "../../fixtures/vision", ...parts);

/** What transformers gave; see test/reference/generate_vision.py. */
export const reference = JSON.parse(readFileSync(visionFixture("expected.json"), "utf8"));

const folder = visionFixture("pictures");
export const cases: Solution[] = reference.cases.map((each: Solution) => ({
  ...each,
  imagePlace: { folder, root: folder },
}));

export const pictureBytes = (name: string) => readFileSync(join(folder, name));
export const dataUrl = (name: string) =>
  `data:image/${name.split(".")[1].replace("jpg", "jpeg")};base64,${pictureBytes(name).toString("base64")}`;

export function copyOfVision(name: string) {
  const folder = join(scratchDir(), name);
  cpSync(visionFixture(name), folder, { recursive: true });
  return folder;
}

/** As DreamPRM's training leaves it: without a tokenizer or image settings. */
export function dreamprmFolder() {
  const folder = join(scratchDir(), "weights");
  for (const file of ["config.json", "model.safetensors"])
    cpSync(visionFixture("qwen2-vl", file), join(folder, "base_model", file));
  cpSync(visionFixture("LN_weights.pt"), join(folder, "LN_weights.pt"));
  return folder;
}

export const SEEING_PRMS = {
  dreamprm: (request?: Partial<ImportRequest>) =>
    imported(dreamprmFolder(), { base: visionFixture("qwen2-vl"), ...request }),
  "qwen-vl": (request?: Partial<ImportRequest>) =>
    imported(visionFixture("qwen2-5-vl"), { family: "qwen-vl", system: reference.system, ...request }),
  trl: (request?: Partial<ImportRequest>) => imported(visionFixture("qwen3-5-prm"), request),
};

export const chatModel = (name: string, request?: Partial<ImportRequest>) =>
  imported(visionFixture(name), { family: "language", ...request });
