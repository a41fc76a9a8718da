import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { expect, it } from "vitest";
import { hasCudaBuild, PROVIDER } from "../../src/models/cuda/packages";
import { pathWithGpus, wheelFolder } from "../unit/helpers/nvidia";
import { useWindow } from "./helpers/window";

const ui = useWindow(async () => ({
  settings: { "window.dialogStyle": "custom" },
  env: hasCudaBuild() ? { PATH: pathWithGpus("580.65.06, NVIDIA A100, 81920, 8.0") } : {},
}));

it("checks the devices, and shows a report", async () => {
  await ui.command("Misstep: Check Devices");
  await ui.notification("Local models run on").waitFor({ timeout: 120_000 });
  await expect.poll(() => ui.page.locator(".editor-instance .view-lines").innerText()).toMatch(/cpu:\sworks/);
  await ui.picture("devices");
  if (!hasCudaBuild()) return;

  await ui.page.getByRole("button", { name: "Install CUDA Support" }).click();
  await ui.page.getByRole("dialog").getByText("under Microsoft's MIT licence").waitFor();
  await ui.picture("cuda");
  await ui.page.getByRole("button", { name: "Accept and Use Wheels" }).click();
  await ui.answer("Install CUDA Support", `${wheelFolder()}/`);
  await ui.notification("CUDA support is installed").waitFor();
  const record = ui.path(`../home/cuda/${PROVIDER.version}/cuda.json`);
  expect(existsSync(record)).toBe(true);
  await ui.command("Misstep: Remove CUDA Support");
  await ui.page.getByRole("dialog").getByRole("button", { name: "Remove" }).click();
  await expect.poll(() => existsSync(dirname(record))).toBe(false);
}, 180_000);
