import assert from "node:assert/strict";
import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";

// Runs inside the extension host, in desktop VS Code and in code-server alike.
const extension = vscode.extensions.getExtension("misstep.misstep");
const { executeCommand } = vscode.commands;
const path = (name) => join(vscode.workspace.workspaceFolders[0].uri.fsPath, name);
const rows = (name) =>
  readFileSync(path(name), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const SOLUTION =
  "Problem: What is 17 × 24?\n\nStep 1: We multiply.\nStep 2: 17 × 24 = 418\nStep 3: The answer is 418.";

async function until(probe) {
  for (let waited = 0; !probe(); waited += 20) {
    assert(waited < 30_000, `Timed out waiting for ${probe}`);
    await sleep(20);
  }
  return probe();
}
const rating = (document) => until(() => extension.exports.ratingOf(document));
const problems = ({ uri }) =>
  vscode.languages.getDiagnostics(uri).filter(({ source }) => source === "Misstep");

/** VS Code cancels such a request when any provider registers meanwhile, as Markdown's do on starting. */
async function provided(command, ...args): Promise<any[]> {
  for (let tries = 0; ; tries++) {
    try {
      return await executeCommand(command, ...args);
    } catch (error) {
      if (error.name !== "Canceled" || tries === 10) throw error;
    }
  }
}

async function open(name, content?) {
  if (content) await vscode.workspace.fs.writeFile(vscode.Uri.file(path(name)), Buffer.from(content));
  return vscode.window.showTextDocument(vscode.Uri.file(path(name)));
}

const TESTS = {
  async "runs with no ports to look at, so no test can reach a server that it did not start"() {
    assert.deepEqual(
      [...vscode.workspace.getConfiguration("misstep").get<string[]>("judge.localServers")],
      [],
    );
  },

  async "rates a solution as it opens, proves its error on the exact span, and fixes it"() {
    const { document } = await open("a.md", SOLUTION);
    await until(() => extension.isActive);
    const { steps, firstError, answer, model } = await rating(document);
    assert.deepEqual([steps.length, firstError, answer, model], [3, 1, "418", "builtin"]);
    const [{ range, message }] = problems(document);
    assert.deepEqual([document.getText(range), message], ["17 × 24 = 418", "17 × 24 is 408, not 418"]);

    const fixes = await provided("vscode.executeCodeActionProvider", document.uri, range);
    let shownAtTheEdit;
    const listener = vscode.workspace.onDidChangeTextDocument(
      () => (shownAtTheEdit ??= [extension.exports.ratingOf(document), problems(document)]),
    );
    await vscode.workspace.applyEdit(fixes.find(({ title }) => title === "Change 418 to 408").edit);
    listener.dispose();
    assert.deepEqual(shownAtTheEdit, [null, []], "stale marks are gone at once");
    assert.deepEqual((await rating(document)).steps[1].findings, []);
    assert.equal(readFileSync(path("a.md"), "utf8"), SOLUTION);
  },

  async "rates LaTeX, CRLF text, untitled buffers and names that match the glob"() {
    const latex =
      "\\begin{problem}\nFind $2+2$.\n\\end{problem}\n\\begin{solution}\n$2+2=5$.\n\nSo $\\boxed{5}$.\n\\end{solution}";
    assert.equal((await rating((await open("a.tex", latex)).document)).steps.length, 2);
    assert.equal(
      (await rating((await open("a.txt", SOLUTION.replaceAll("\n", "\r\n"))).document)).steps.length,
      3,
    );
    assert.equal((await rating((await open("a.solution.md", "Why?\n\nBecause.")).document)).steps.length, 1);
    const { document } = await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ content: SOLUTION }),
    );
    assert.equal((await rating(document)).firstError, 1);
    await executeCommand("workbench.action.revertAndCloseActiveEditor");
  },

  async "leaves a README alone until asked, and splits as the setting says"() {
    const readme = (await open("README.md", SOLUTION)).document;
    await rating(
      (await vscode.window.showTextDocument(vscode.Uri.file(path("bake-sale.md")), { viewColumn: 2 }))
        .document,
    );
    assert.equal(extension.exports.ratingOf(readme), null);
    await executeCommand("misstep.rateSolution", readme.uri);
    assert.equal((await rating(readme)).steps.length, 3);
    const settings = vscode.workspace.getConfiguration("misstep");
    await settings.update("splitBy", "paragraphs", true);
    await until(() => extension.exports.ratingOf(readme)?.steps.length === 1);
    await settings.update("splitBy", undefined, true);
    await until(() => extension.exports.ratingOf(readme)?.steps.length === 3);
  },

  async "labels, undoes and exports"() {
    const editor = await open("b.md", SOLUTION);
    await rating(editor.document);
    editor.selection = new vscode.Selection(3, 0, 3, 0);
    await executeCommand("misstep.labelFirstError");
    await executeCommand("misstep.labelNeutral");
    await executeCommand("misstep.undoLabel");
    assert.deepEqual(
      rows("b.md.labels.jsonl").map(({ steps, label, labeller }) => `${steps.length}:${label} ${labeller}`),
      ["1:1 tester", "2:-1 tester", "2:0 tester", "2:-1 tester"],
    );
    await executeCommand("misstep.exportLabels", editor.document.uri, { to: "trl", out: path("b.jsonl") });
    assert.deepEqual(rows("b.jsonl"), [
      {
        prompt: "What is 17 × 24?",
        completions: ["Step 1: We multiply.", "Step 2: 17 × 24 = 418"],
        labels: [true, false],
      },
    ]);
  },

  async "labels no step of the problem above from within an unsolved one, and undoes by the text"() {
    const solved = (at) =>
      `## Problem ${at}\nWhat is ${at} + 1?\n\nStep 1: We add.\nStep 2: ${at} + 1 = ${at + 1}\n\n`;
    const editor = await open("sheet.md", `${solved(1)}## Problem 2\nWhat is 2 + 1?\n\n${solved(3)}`);
    await executeCommand("misstep.rateSolution");
    for (const line of [6, 7, 8, 13]) {
      editor.selection = new vscode.Selection(line, 0, line, 0);
      await executeCommand("misstep.labelWrong");
    }
    assert.deepEqual(
      rows("sheet.md.labels.jsonl").map(({ steps }) => steps.at(-1)),
      ["Step 2: 3 + 1 = 4"],
    );
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), solved(0)));
    editor.selection = new vscode.Selection(0, 0, 0, 0);
    await executeCommand("misstep.undoLabel");
    assert.equal(editor.document.lineAt(editor.selection.active).text, "Step 2: 3 + 1 = 4");
    await executeCommand("workbench.action.revertAndCloseActiveEditor");
  },

  async "exports the labels of a selection, in a file that is no solution"() {
    const editor = await open("e.py", `import os\n\n"""\n${SOLUTION}\n"""\nprint(os.name)\n`);
    editor.selection = new vscode.Selection(3, 0, 8, 0);
    await executeCommand("misstep.rateSelection");
    await executeCommand("misstep.labelFirstError", { uri: editor.document.uri.toString(), step: 1 });
    await executeCommand("misstep.exportLabels", editor.document.uri, { to: "trl", out: path("e.jsonl") });
    assert.deepEqual(
      rows("e.jsonl").map(({ prompt, labels }) => [prompt, labels]),
      [["What is 17 × 24?", [true, false]]],
    );
  },

  async "says why in a hover, where a label's note stays text"() {
    const { document } = await open("c.md", SOLUTION);
    await rating(document);
    const entry = {
      version: 1,
      time: "2026-01-01",
      labeller: "x",
      origin: "person",
      kind: "step",
      label: 0,
      note: "[run](command:evil) <img src=x>",
    };
    appendFileSync(
      path("c.md.labels.jsonl"),
      `${JSON.stringify({ ...entry, problem: "What is 17 × 24?", steps: ["Step 1: We multiply.", "Step 2: 17 × 24 = 418"] })}\n`,
    );
    await executeCommand("misstep.labelGood", { uri: document.uri.toString(), step: 0 });
    const hovers = await provided("vscode.executeHoverProvider", document.uri, new vscode.Position(3, 10));
    const [reasons, links] = hovers.find(({ contents }) => contents[0].value.startsWith("**Step 2")).contents;
    assert.match(reasons.value, /proved wrong[^]*17 × 24 is 408[^]*builtin[^]*rough estimate/);
    assert(reasons.value.includes(String.raw`\[run\]\(command\:evil\) \<img`) && !reasons.isTrusted);
    assert.match(links.value, /\[Wrong\]\(command:misstep\.labelWrong\?/);
  },

  async "goes on, with every label, after both engine processes are killed"() {
    const editor = await open("d.md", SOLUTION);
    await rating(editor.document);
    await executeCommand("misstep.labelGood", { uri: editor.document.uri.toString(), step: 0 });
    const engines = (process as any)
      ._getActiveHandles()
      .filter((handle) => handle.spawnargs?.some((arg) => arg.startsWith(extension.extensionPath)));
    assert.equal(engines.length, 2);
    await Promise.all(engines.map((engine) => engine.kill("SIGKILL") && once(engine, "exit")));
    await editor.edit((edit) => edit.insert(new vscode.Position(9, 0), "\nStep 4: Done."));
    assert.equal((await rating(editor.document)).steps.length, 4);
    await executeCommand("misstep.labelWrong", { uri: editor.document.uri.toString(), step: 1 });
    assert.deepEqual(
      rows("d.md.labels.jsonl").map(({ label }) => label),
      [1, -1],
    );
  },

  async "has a handler for every command in its manifest, and no other"() {
    const registered = (await vscode.commands.getCommands()).filter((id) => /^misstep\.\w+$/.test(id));
    assert.deepEqual(
      registered.sort(),
      extension.packageJSON.contributes.commands.map(({ command }) => command).sort(),
    );
  },
};

/** The outcomes go to a file: what a suite throws reaches the runner amid the editor's own log. */
export async function run() {
  const outcomes = {};
  for (const [name, test] of Object.entries(TESTS))
    outcomes[name] = await test().then(
      () => "passed",
      (error) => error.stack.replace(/\n +at (?!.*suite\.cjs).*/g, ""),
    );
  writeFileSync(path("outcomes.json"), JSON.stringify(outcomes));
}
