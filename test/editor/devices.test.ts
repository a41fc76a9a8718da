import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { hasCudaBuild } from "../../src/models/cuda/packages";
import { importModel } from "../../src/models/import/import-model";
import { scratchDir } from "../unit/helpers/files";
import { pathWithGpus, wheelFolder } from "../unit/helpers/nvidia";
import { useWindow } from "./helpers/window";

const home = scratchDir();
const ui = useWindow(async () => {
  const model = join(scratchDir(), "tiny");
  await importModel({ source: join(import.meta.dirname, "../fixtures/vision/outcome"), out: model }, {});
  const PATH = pathWithGpus("580.65.06, NVIDIA A100, 81920, 8.0");
  // Without VSCODE_CLI, the editor takes its PATH from a login shell.
  return { settings: { "misstep.model": model }, env: { PATH, VSCODE_CLI: "1", MISSTEP_HOME: home } };
});
const button = (name) => ui.page.getByRole("button", { name, exact: true });
const report = () => expect.poll(() => ui.page.locator(".editor-instance .view-lines").innerText());

it.runIf(hasCudaBuild())(
  "offers CUDA beside an unused driver, installs it from wheels, and removes it",
  async () => {
    await ui.openFile("bake-sale.md");
    await ui.notification("cannot use CUDA on your NVIDIA A100").waitFor();
    await button("Install CUDA Support").click();
    await ui.page.getByText(/onnxruntime-gpu==[\d.]+, \d+ MB, under/).waitFor();
    await ui.picture("cuda licences");
    await button("Accept and Use Wheels…").click();
    await ui.answer("Install CUDA Support", wheelFolder());
    await button("Restart and Check Devices").click();
    // The wheels hold no real libraries.
    await ui.notification("Local models run on").waitFor({ timeout: 120_000 });
    await report().toMatch(/cpu:\sworks/);
    await report().toMatch(/cuda:\sdoes\snot\swork/);
    await ui.picture("devices");

    await ui.command("Misstep: Remove CUDA Support");
    await button("Remove").click();
    await ui.notification("Removed CUDA support").waitFor();
    expect(existsSync(join(home, "cuda"))).toBe(false);
  },
);

it.skipIf(hasCudaBuild())("checks the devices, and shows a report", async () => {
  await ui.command("Misstep: Check Devices");
  await ui.notification("Local models run on").waitFor({ timeout: 120_000 });
  await report().toMatch(/cpu:\sworks/);
});
