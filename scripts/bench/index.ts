import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";

// `npm run bench` runs every benchmark; `npm run bench -- NAME [options]` runs one. Each has its own process.
const SUFFIX = ".bench.ts";
const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const [wanted, ...options] = process.argv.slice(2);

if (wanted && !known.includes(wanted)) {
  console.error(`There is no benchmark "${wanted}". Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, ${memory}, Node ${process.versions.node}`);
for (const name of wanted ? [wanted] : known) {
  console.log(`\n## ${name}`);
  const script = join(import.meta.dirname, name + SUFFIX);
  const { status } = spawnSync(process.execPath, ["--import", "tsx", script, ...options], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
