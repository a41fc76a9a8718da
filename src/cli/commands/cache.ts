import type { Command } from "commander";
import { cacheUsage, clearCache, trimCache } from "../../support/cache";
import { snakeCaseKeys } from "../../support/snake-case";
import { formatBytes } from "../../support/words";
import { jsonOption } from "../options";
import { print, printJson, printTable } from "../output";

export function addCacheCommand(program: Command): void {
  const cache = program.command("cache").description("show or clear what Misstep can make again");
  cache.addOption(jsonOption()).action(async ({ json }) => {
    await trimCache();
    const usage = await cacheUsage();
    if (json) return printJson(snakeCaseKeys(usage));
    const rows = usage.parts.map(({ name, files, bytes }) => [name, String(files), formatBytes(bytes)]);
    if (rows.length > 0) printTable([["Cached", "Files", "Size"], ...rows]);
    print(`${usage.folder} holds ${formatBytes(usage.bytes)}, of at most ${formatBytes(usage.limitBytes)}.`);
  });
  cache
    .command("clear")
    .description("empty the cache; models, labels, results and generated samples are not in it")
    .action(async () => {
      const { folder, bytes } = await cacheUsage();
      await clearCache();
      if (cache.opts().json) printJson({ folder, cleared_bytes: bytes });
      else print(`Cleared ${formatBytes(bytes)} from ${folder}.`);
    });
}
