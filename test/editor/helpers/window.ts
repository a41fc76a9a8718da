import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import axe from "axe-core";
import { afterAll, afterEach, beforeAll, expect, inject } from "vitest";
import { Driver } from "../../../scripts/editor/driver";
import { findEditor } from "../../../scripts/editor/find-editor";
import { createProfile, type ProfileOptions } from "../../../scripts/editor/profile";
import { mediaPath } from "../../../src/support/paths";

/** A profile that loads the installed .vsix, with the bundled examples and `files` in its workspace. */
export function installedProfile(files = {}, options: ProfileOptions = {}) {
  const profile = { ...createProfile(options), extensions: options.extensions ?? inject("extensions") };
  cpSync(mediaPath("examples"), profile.workspace, { recursive: true });
  for (const [name, content] of Object.entries<any>(files)) {
    mkdirSync(dirname(join(profile.workspace, name)), { recursive: true });
    writeFileSync(join(profile.workspace, name), content);
  }
  return profile;
}

/** One window for all the tests of a file. With MISSTEP_PICTURES set to a folder, it leaves screenshots there. */
export function useWindow(prepare: () => Promise<{ files?: object } & ProfileOptions>) {
  const ui = {} as Driver & ReturnType<typeof helpers>;
  let close;
  const picture = (name) =>
    process.env.MISSTEP_PICTURES &&
    ui.page.screenshot({ path: join(process.env.MISSTEP_PICTURES, `${name}.png`) });

  const helpers = (workspace) => ({
    path: (name) => join(workspace, name),
    /** The rows of a JSONL file in the workspace; none while it does not exist. */
    rows: (name) =>
      existsSync(ui.path(name))
        ? readFileSync(ui.path(name), "utf8")
            .split("\n")
            .slice(0, -1)
            .map((line) => JSON.parse(line))
        : [],
    textOf: (selector) =>
      expect.poll(async () =>
        (await ui.webview.locator(selector).allInnerTexts()).join(" | ").replace(/\s+/g, " "),
      ),
    click: (name) => ui.webview.getByRole("button", { name, exact: true }).first().click(),
    /** Holds the webview to axe-core's rules, and to its own width. */
    async inspect(name) {
      const frame = await (await ui.webview.locator("body").elementHandle()).ownerFrame();
      await frame.evaluate(axe.source);
      const { violations } = await frame.evaluate<any>("axe.run(document, { iframes: false })");
      await picture(name);
      expect
        .soft(
          violations.map(
            ({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)} ${nodes[0].failureSummary}`,
          ),
        )
        .toEqual([]);
      expect
        .soft(
          await frame.evaluate(
            "[...document.querySelectorAll('body, .scroller')].filter((each) => each.scrollWidth > each.clientWidth + 1).length",
          ),
        )
        .toBe(0);
    },
    picture,
  });

  beforeAll(async () => {
    const { files, ...options } = await prepare();
    const profile = installedProfile(files, {
      ...options,
      settings: { "workbench.colorTheme": "Dark Modern", ...options.settings },
    });
    const window = await (await findEditor()).open(profile);
    close = () =>
      window.close().then(() => rmSync(profile.root, { recursive: true, force: true, maxRetries: 5 }));
    Object.setPrototypeOf(
      Object.assign(ui, helpers(profile.workspace)),
      await new Driver(window.page).ready(),
    );
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") await picture(`failed ${task.name.slice(0, 40)}`);
    await ui.page.keyboard.press("Escape");
    if (await ui.notification("").count()) await ui.command("Notifications: Clear All Notifications");
    await ui.command("View: Close All Editors");
  });
  afterAll(() => close?.());
  return ui;
}
