import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";
import { bundle, labelled } from "./make";

const picture = readFileSync(join(import.meta.dirname, "../../fixtures/vision/pictures/bits.png"));

it("a prm bundle holds each image once, wherever its rows had it, and names one that is missing", async () => {
  const folder = scratchDir();
  scratchFile("figures/a.png", picture, folder);
  const ways = [
    { image: "figures/a.png" },
    { image: `data:image/png;base64,${picture.toString("base64")}` },
    { problem: "![](figures/a.png)" },
    { image: "absent.png" },
    {},
  ];
  const file = scratchFile("rows.jsonl", jsonl(ways.map((way, at) => ({ ...labelled[at], ...way }))), folder);
  const { out, rowsIn, stderr } = await bundle("prm", file, "--validation", "0");
  const [name, ...others] = readdirSync(join(out, "data/images"));
  expect([readFileSync(join(out, "data/images", name)), others]).toEqual([picture, []]);
  const rows = rowsIn("data/train.jsonl").sort((a, b) => a.completions[1].localeCompare(b.completions[1]));
  expect(rows.map(({ images }) => images)).toEqual([
    ...Array(3).fill([`images/${name}`]),
    undefined,
    undefined,
  ]);
  expect(JSON.stringify(rows)).not.toContain(folder);
  expect(stderr).toMatch(/1 image cannot be read.*absent\.png: no such file/);
});
