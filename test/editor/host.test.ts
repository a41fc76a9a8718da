import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { findEditor } from "../../scripts/editor/find-editor";
import { runInside } from "../../scripts/editor/inside";
import { installedProfile } from "./helpers/window";

it("passes the suite that runs inside the extension host", async () => {
  const profile = installedProfile();
  onTestFinished(() => rmSync(profile.root, { recursive: true, force: true, maxRetries: 5 }));
  await runInside(await findEditor(), join(import.meta.dirname, "suite.ts"), profile);
  const outcomes = Object.entries(JSON.parse(readFileSync(join(profile.workspace, "outcomes.json"), "utf8")));
  expect(outcomes.filter(([, outcome]) => outcome !== "passed")).toEqual([]);
  expect(outcomes).not.toHaveLength(0);
});
