import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Pool } from "undici";
import { openDataset } from "../../src/datasets/open";
import { bundle, bundleForPython, HOST } from "../lib/bundle";
import { ROOT } from "../lib/processes";
import { inScratchFolder, PYTHON, pythonHas } from "./models/workers";

// The server's throughput from Python beside math-verify, and then a soak test. Give a number of requests to change it.
const REQUESTS = Number(process.argv[2] ?? 200_000);
const CONNECTIONS = 64;
const DEGENERATE = [
  "\\boxed{".repeat(20_000),
  "The answer is ".repeat(10_000),
  "9".repeat(200_000),
  "1 + ".repeat(50_000),
  "(".repeat(100_000),
  "Wait.\n\n".repeat(20_000),
];

await bundle(join(ROOT, "dist"), HOST);
const server = spawn(process.execPath, [join(ROOT, "dist", "cli.js"), "serve", "--port", "0", "--json"], {
  stdio: ["ignore", "pipe", "inherit"],
});
const { url } = JSON.parse((await once(server.stdout, "data"))[0]);
const megabytes = (): number =>
  Math.round(Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))![1]) / 1000);

async function throughput(folder: string): Promise<void> {
  const samples = [];
  for await (const row of (await openDataset(join(process.env.MISSTEP_DATA!, "eval", "pools"))).rows({}))
    if ("example" in row)
      samples.push(
        ...row.example.attempts.map(({ text }) => ({
          problem: row.example.problem,
          response: text,
          gold: row.example.goldAnswer,
        })),
      );
  writeFileSync(join(folder, "samples.json"), JSON.stringify(samples));
  await bundleForPython(join(ROOT, "python", "src", "misstep", "_js"));
  const env = { ...process.env, PYTHONPATH: join(ROOT, "python", "src") };
  spawnSync(
    PYTHON,
    [join(import.meta.dirname, "serve", "throughput.py"), join(folder, "samples.json"), url],
    { env, stdio: "inherit" },
  );
}

async function soak(): Promise<void> {
  const pool = new Pool(url, { connections: CONNECTIONS });
  const memory: number[] = [];
  let [next, lost, misplaced] = [0, 0, 0];
  const started = performance.now();
  async function client(): Promise<void> {
    for (let id = next++; id < REQUESTS; id = next++) {
      const responses = [
        `So \\boxed{${id}}.`,
        id % 1000 === 0 ? DEGENERATE[(id / 1000) % DEGENERATE.length] : "",
        `So \\boxed{${id + 1}}.`,
      ];
      const body = JSON.stringify({ samples: responses.map((response) => ({ response, gold: String(id) })) });
      const reply = await pool.request({ path: "/v1/grade", method: "POST", body });
      const { results } = (await reply.body.json()) as { results?: { answer: string; error?: string }[] };
      if (results?.length !== 3 || results.some(({ error }) => error)) lost++;
      else if (results[0].answer !== String(id) || results[2].answer !== String(id + 1)) misplaced++;
      if ((id + 1) % (REQUESTS / 10) === 0) memory.push(megabytes());
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  await pool.close();
  const seconds = (performance.now() - started) / 1000;
  console.log(
    `${REQUESTS} requests from ${CONNECTIONS} connections in ${seconds.toFixed(0)} s: ${lost} lost, ${misplaced} out of order.`,
  );
  console.log(`The server's memory after each tenth, in MB: ${memory.join(", ")}.`);
}

try {
  if (process.env.MISSTEP_DATA && pythonHas("math_verify")) await inScratchFolder(throughput);
  else
    console.log(
      "Throughput is skipped: set MISSTEP_DATA, and MISSTEP_PYTHON to a Python that has math-verify.",
    );
  await soak();
} finally {
  server.kill();
}
