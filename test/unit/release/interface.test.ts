import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import manifest from "../../../package.json";
import { ROOT } from "../../../scripts/lib/processes";
import { misstep } from "../helpers/cli";
import { scratchDir } from "../helpers/files";
import { scriptedServer } from "../helpers/scripted-model";
import { RELEASES } from "./releases";
import { fieldsOf, flagsIn, SCRIPT } from "./runs";

const including = (values: unknown[]) => expect.arrayContaining(values);

describe.each(RELEASES)("the interface of $release", ({ folder: made, pinned }) => {
  it("keeps every command", () => {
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
    const { stdout } = await misstep(...command.split(" "), "--help");
    expect(stdout).toContain(`Usage: misstep ${command}`);
    const now = flagsIn(stdout);
    for (const [flag, choices] of Object.entries<any>(flags))
      expect(now[flag], flag).toEqual(including(choices));
  });

  it.each(Object.entries<any>(pinned.fields))("keeps the JSON fields of %s", async (line, fields) => {
    const folder = scratchDir();
    cpSync(made, folder, { recursive: true });
    const given = {
      SERVER: (await scriptedServer(SCRIPT)).url,
      CHECKPOINT: join(ROOT, "test", "fixtures", "models", "qwen-prm"),
    };
    let now: string[] = [];
    for (const command of line.split(" && ")) {
      const words = command
        .split(" ")
        .map((word) => given[word] ?? (/\.(jsonl|md)$|^NEW/.test(word) ? join(folder, word) : word));
      now = fieldsOf((await misstep(...words, "--json")).lines());
    }
    expect(fields.filter((field) => !now.includes(field))).toEqual([]);
  });
});
