import type { FrameLocator, Locator, Page } from "playwright-core";

/** Uses VS Code as a person does: by the palette, the keyboard and what is on screen. */
export class Driver {
  constructor(readonly page: Page) {
    page.setDefaultTimeout(45_000);
  }

  async ready(): Promise<this> {
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return this;
  }

  /** Runs a command by its title. */
  async command(title: string): Promise<void> {
    await this.quickOpen(`>${title}`, title);
  }

  async openFile(name: string): Promise<void> {
    const [row, tab] = [".explorer-folders-view", ".editor-group-container.active .tab.active"].map((place) =>
      this.page.locator(place).getByText(name, { exact: true }),
    );
    // A file that a run has just written can join the explorer in mid-click, and another row takes the click.
    for (let tries = 0; ; tries++) {
      await row.dblclick();
      try {
        return await tab.waitFor({ timeout: 8000 });
      } catch (error) {
        if (tries === 4) throw error;
      }
    }
  }

  /** Chooses from the open list. */
  async pick(label: string | RegExp): Promise<void> {
    await this.page.locator(".quick-input-list .monaco-list-row:visible", { hasText: label }).first().click();
  }

  /** Waits for the prompt that has this text, then answers it; with no answer, takes what it offers. */
  async answer(prompt: string, text?: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget:visible");
    await widget.getByText(prompt).or(widget.getByPlaceholder(prompt)).first().waitFor();
    // The file dialog fills its field a moment after it opens, and checks each change before it takes Enter.
    const field = widget.locator(".quick-input-box input");
    const isDialog =
      /^(?:[A-Z]:)?[\\/]/.test(text ?? "") && (await widget.getByText("OK", { exact: true }).isVisible());
    if (isDialog) await widget.getByText("..", { exact: true }).waitFor();
    await this.page.waitForTimeout(400);
    for (let tries = 0; tries < 5; tries++) {
      if (text !== undefined) await field.fill(text);
      await this.page.waitForTimeout(400);
      if (text === undefined || (await field.inputValue()).startsWith(text)) break;
    }
    await field.press("Enter");
    if (!isDialog) return;
    // Until VS Code's dialog has listed the folder that was typed, it takes Enter as a move into that folder, and stays.
    const dialog = widget.filter({ hasText: prompt }).getByText("OK", { exact: true });
    const closed = await dialog.waitFor({ state: "hidden", timeout: 5000 }).then(
      () => true,
      () => false,
    );
    if (!closed && (await field.inputValue()).startsWith(text!)) await dialog.click();
  }

  async setTheme(name: string): Promise<void> {
    const row = this.page.locator(".quick-input-list .monaco-list-row:visible", { hasText: name }).first();
    // A list that opens before VS Code has registered its themes stays without them.
    for (let tries = 0; ; tries++) {
      await this.command("Preferences: Color Theme");
      try {
        await this.page.getByPlaceholder("Select Color Theme").fill(name, { timeout: 5000 });
        await row.click({ timeout: 3000 });
        break;
      } catch (error) {
        if (tries === 8) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
    if ((await this.page.locator("iframe.webview.ready:visible").count()) === 0) return;
    // A webview gets the theme later, and its toolkit copies the colours later still.
    const body = await this.webview.locator(`body[data-vscode-theme-name="${name}"]`).elementHandle();
    await (await body!.ownerFrame())!
      .waitForFunction(`["foreground", "button-secondary-foreground"].every((token) => {
      const valueOf = (name) => getComputedStyle(document.body).getPropertyValue(name).trim();
      const own = valueOf("--vscode-" + token.replace("-foreground", "Foreground"));
      return ["", own].includes(valueOf("--" + token)) || own === "";
    })`);
  }

  /** The webview on show; the last one, where several are. */
  get webview(): FrameLocator {
    return this.page
      .locator("iframe.webview.ready:visible")
      .last()
      .contentFrame()
      .locator("#active-frame")
      .contentFrame();
  }

  get statusBar(): Locator {
    return this.page.locator(".statusbar");
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notifications-toasts .notification-list-item", { hasText: text }).first();
  }

  /** The inlay hints in the editor, from the top down. */
  inlineNotes(): Promise<string[]> {
    // VS Code draws a hint in several spans of one class, where it wraps or a token ends.
    return this.page.evaluate(`[...document.querySelectorAll(".view-line")]
      .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
      .flatMap((line) => [...line.querySelectorAll("span > span")])
      .map((span) => (span.className.includes("dyn-rule") ? span.textContent : "\\n"))
      .join("")
      .replace(/[\\u00a0\\u200a]/g, " ")
      .split("\\n")
      .map((note) => note.trim())
      .filter(Boolean)`);
  }

  /** What decorations write before the editor's lines, from the top down. */
  leadingNotes(): Promise<string[]> {
    return this.page.evaluate(`[...document.querySelectorAll(".view-line span[class*=ced-]")]
      .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
      .map((span) => getComputedStyle(span, "::before").content)
      .filter((content) => content.startsWith('"'))
      .map((content) => content.slice(1, -1).replaceAll("\\u00a0", " "))`);
  }

  private async quickOpen(text: string, label: string): Promise<void> {
    const input = this.page.locator(".quick-input-widget:visible .quick-input-box input");
    const row = this.page
      .locator(".quick-input-list .monaco-list-row:visible")
      .getByText(label, { exact: true })
      .first();
    // Commands join the palette as extensions load and as the context changes, and an open palette misses that.
    for (let tries = 0; ; tries++) {
      await this.page.keyboard.press("F1");
      try {
        await input.fill(text, { timeout: 2000 });
        return await row.click({ timeout: 3000 });
      } catch (error) {
        if (tries === 8) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
  }
}
