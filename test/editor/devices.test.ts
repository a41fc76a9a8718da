import { expect, it } from "vitest";
import { useWindow } from "./helpers/window";

const ui = useWindow(async () => ({ settings: { "window.dialogStyle": "custom" } }));

it("checks the devices, and shows a report", async () => {
  await ui.command("Misstep: Check Devices");
  await ui.notification("Local models run on").waitFor({ timeout: 120_000 });
  await expect.poll(() => ui.page.locator(".editor-instance .view-lines").innerText()).toMatch(/cpu:\sworks/);
  await ui.picture("devices");
}, 180_000);
