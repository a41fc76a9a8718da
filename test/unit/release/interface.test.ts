import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import manifest from "../../../package.json";
import { ROOT } from "../../../scripts/lib/processes";
import { misstep } from "../helpers/cli";
import { scratchDir } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";
import { fieldsOf, flagsIn, SCRIPT } from "./runs";

const PINNED = join(ROOT, "test", "fixtures", "releases", "0.1.0");
const pinned = JSON.parse(readFileSync(join(PINNED, "interface.json"), "utf8"));
const including = (values: unknown[]) => expect.arrayContaining(values);

it("keeps every command of 0.1", () => {
  expect(manifest.contributes.commands.map(({ command }) => command)).toEqual(including(pinned.commands));
});

it.each(Object.entries<any>(pinned.settings))("keeps the setting %s", (name, { type, choices }) => {
  const settings = Object.assign(
    {},
    ...manifest.contributes.configuration.map(({ properties }) => properties),
  );
  expect([settings[name].type].flat()).toEqual(including([type].flat()));
  if (choices) expect(settings[name].enum).toEqual(including(choices));
});

it.each(Object.entries<any>(pinned.flags))("keeps the flags of %s", async (command, flags) => {
  const now = flagsIn((await misstep(...command.split(" "), "--help")).stdout);
  for (const [flag, choices] of Object.entries<any>(flags))
    expect(now[flag], flag).toEqual(including(choices));
});

it.each(Object.entries<any>(pinned.fields))("keeps the JSON fields of %s", async (line, fields) => {
  const folder = scratchDir();
  cpSync(PINNED, folder, { recursive: true });
  const given = {
    SERVER: (await scriptedServer(SCRIPT)).url,
    CHECKPOINT: join(ROOT, "test", "fixtures", "models", "qwen-prm"),
  };
  const words = line
    .split(" ")
    .map((word) => given[word] ?? (/jsonl$|^NEW/.test(word) ? join(folder, word) : word));
  const now = fieldsOf((await misstep(...words, "--json")).lines());
  expect(fields.filter((field) => !now.includes(field))).toEqual([]);
});
