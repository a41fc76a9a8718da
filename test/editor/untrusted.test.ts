import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, expect, it } from "vitest";
import { useWindow } from "./helpers/window";

let requests = 0;
const server = createServer((_, response) => response.end(String(++requests)));
afterAll(() => void server.close());

const ui = useWindow(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as any).port}`;
  const settings = { "misstep.model": url, "misstep.judge.model": url, "misstep.nodePath": "./not-node" };
  return { isUntrusted: true, files: { ".vscode/settings.json": JSON.stringify(settings) } };
});

it("rates in an untrusted workspace, and ignores the models and servers that it names", async () => {
  await ui.statusBar.getByText("Restricted Mode").waitFor();
  await ui.openFile("bake-sale.md");
  await ui.statusBar.getByText("builtin · CPU").waitFor();
  await ui.command("Misstep: Explain Solution");
  await ui.textOf(".judge h2").toBe("Checklist, without a judge");
  expect(requests).toBe(0);
});

it("leads from the walkthrough to a rated example", async () => {
  await ui.command("Misstep: Get Started");
  await ui.page.getByText("Open the Example").waitFor();
  await ui.picture("walkthrough");
  await ui.page.getByText("Open the Example").click();
  await ui.textOf(".summary h2").toBe("Step 3 is proved wrong");
});
