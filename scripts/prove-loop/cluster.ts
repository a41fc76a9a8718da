import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { checkPrm } from "./prm";
import { OFFLINE, PYTHON, refusal, train } from "./programs";
import { at, check } from "./proof";
import { makeToy, PRM_FLAGS } from "./toy";

const PORT = 6391;

/**
 * Runs `work` beside a Ray cluster that cannot see these folders. It has one node, since with more Ray looks for
 * a route to the internet. As in a bundle's own Ray, it asks no metadata address where it runs.
 */
async function withCluster(hidden: [string, string], work: () => Promise<void>): Promise<void> {
  // The node and the runs inherit it.
  process.env.RAY_AUTH_TOKEN = randomBytes(32).toString("hex");
  mkdirSync(at("ray-home"));
  writeFileSync(at("ray-home", "ray_bootstrap_config.yaml"), "{}");
  const hide = 'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"';
  const ray = `-u -m ray.scripts.scripts start --head --block --port=${PORT} --num-cpus=2 --resources={"TPU":0}`;
  const quiet = ["--include-dashboard=false", "--disable-usage-stats"];
  const node = spawn(
    "unshare",
    ["--mount", "sh", "-c", hide, "sh", ...hidden, PYTHON, ...ray.split(" "), ...quiet],
    {
      env: { ...process.env, ...OFFLINE, HOME: at("ray-home") },
    },
  );
  try {
    let said = "";
    await new Promise<void>((resolve, reject) => {
      for (const stream of [node.stdout, node.stderr])
        stream.on("data", (text) => (said += text).includes("Ray runtime started") && resolve());
      node.on("error", reject).on("exit", () => reject(new Error(`Ray did not start:\n${said}`)));
    });
    await work();
  } finally {
    if (node.kill()) await once(node, "exit");
    delete process.env.RAY_AUTH_TOKEN;
  }
}

export async function proveCluster(): Promise<void> {
  await makeToy();
  const address = `--ray-address 127.0.0.1:${PORT}`;
  const alone = await refusal(at("prm"), at("shared"), address);
  check(alone.includes("needs --ray-workers"), "cluster: an address without a number of workers is refused");

  await withCluster([at("tiny"), at("prm")], async () => {
    const flags = `${PRM_FLAGS} --max-steps 40 --ray-workers 2 ${address}`;
    const said = await refusal(at("prm"), at("prm", "unshared"), flags);
    check(
      said.includes("Not every node sees"),
      "cluster: an output that the node lacks is refused before training",
    );
    await train(at("prm"), at("shared"), flags);
    check(
      readdirSync(at("shared")).some((name) => name.startsWith("base-")),
      "cluster: a base that the node lacks is copied to the output",
    );
  });
  await checkPrm("prm on a cluster that sees neither bundle nor base", at("shared"), 2);
}
