import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it, vi } from "vitest";
import manifest from "../../../package.json";
import { ROOT } from "../../../scripts/lib/processes";
import { COMMANDS } from "../../../src/extension/commands";
import { WEBVIEW_COMMANDS } from "../../../src/extension/webview-protocol";
import { DEVICE_CHOICES } from "../../../src/models/types";
import { asking, reducer } from "../../../src/operations/shared";
import { SPLIT_MODES } from "../../../src/solution/types";

vi.mock("vscode", () => ({}));

const { commands, configuration, ...places } = manifest.contributes;
const settings = Object.assign({}, ...configuration.map(({ properties }) => properties));
const ids = commands.map(({ command }) => command);
const prefixed = (names: readonly string[]) => names.map((name) => `misstep.${name}`).sort();

it("lists the commands of the command table, and no others", () => {
  expect(ids.toSorted()).toEqual(prefixed(Object.keys(COMMANDS)));
});

it("names only those commands in menus, keys, links and webviews", () => {
  const named = JSON.stringify([places, configuration]).matchAll(
    /(?:"command":"|command:|onCommand:)(misstep\.\w+)/g,
  );
  const all = [...[...named].map(([, id]) => id), ...prefixed(WEBVIEW_COMMANDS)];
  expect(all.length).toBeGreaterThan(50);
  expect(all.filter((id) => !ids.includes(id))).toEqual([]);
});

it("lists the settings that the code reads, and restricts the same ones", () => {
  const text = readFileSync(join(ROOT, "src", "extension", "settings.ts"), "utf8");
  const { statements } = ts.createSourceFile("settings.ts", text, ts.ScriptTarget.Latest) as any;
  const declared = statements
    .find(({ name }) => name?.text === "Settings")
    .members.map(({ name }) => name.text);
  expect(Object.keys(settings).sort()).toEqual(prefixed(declared));
  const restricted = statements
    .flatMap(({ declarationList }) => declarationList?.declarations ?? [])
    .find(({ name }) => name.text === "RESTRICTED")
    .initializer.elements.map(({ text }) => text);
  expect(manifest.capabilities.untrustedWorkspaces.restrictedConfigurations.toSorted()).toEqual(
    prefixed(restricted),
  );
});

it.each([
  ["reducer", reducer],
  ["judge.style", asking.options.style],
  ["device", { choices: DEVICE_CHOICES, usually: "auto" }],
  ["splitBy", { choices: SPLIT_MODES, usually: "auto" }],
])("offers for %s what the flag offers", (name, { choices, usually }) => {
  const { enum: offered, enumDescriptions, default: usual } = settings[`misstep.${name}`];
  expect([offered, enumDescriptions.length, usual]).toEqual([choices, choices.length, usually]);
});

it.each(["votes", "maxTokens", "thinkingBudget"])(
  "allows no judge.%s that an operation would refuse",
  (name) => {
    expect(asking.options[name].schema.safeParse(settings[`misstep.judge.${name}`].minimum).success).toBe(
      true,
    );
  },
);
