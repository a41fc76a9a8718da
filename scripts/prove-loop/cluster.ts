import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { checkPrm } from "./prm";
import { OFFLINE, PYTHON, refusal, train } from "./programs";
import { at, check } from "./proof";
import { makeToy, PRM_FLAGS } from "./toy";

const ADDRESS = "127.0.0.1:6391";

/** Starts a Ray node with one CPU. As in the bundle's own Ray, it asks no metadata address where it runs. */
async function startNode(started: ChildProcess[], flags: string[], wrapper: string[] = []): Promise<void> {
  const ray = [PYTHON, "-u", "-m", "ray.scripts.scripts", "start", "--block", "--node-ip-address=127.0.0.1"];
  const limits = ["--num-cpus=1", '--resources={"TPU":0}', "--object-store-memory=100000000"];
  const [program, ...args] = [...wrapper, ...ray, ...limits, ...flags];
  const env = { ...process.env, ...OFFLINE, HOME: at("ray-home") };
  const node = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  started.push(node);
  let said = "";
  await new Promise<void>((resolve, reject) => {
    for (const stream of [node.stdout, node.stderr])
      stream.on("data", (text) => (said += text).includes("Ray runtime started") && resolve());
    node.on("error", reject).on("exit", () => reject(new Error(`A Ray node did not start:\n${said}`)));
  });
}

/** Two nodes, of which the second sees neither the bundle nor the base. */
export async function proveCluster(): Promise<void> {
  await makeToy();
  const alone = await refusal(at("prm"), at("shared"), `--ray-address ${ADDRESS}`);
  check(alone.includes("needs --ray-workers"), "cluster: an address without a number of workers is refused");

  mkdirSync(at("ray-home"));
  writeFileSync(at("ray-home", "ray_bootstrap_config.yaml"), "{}");
  const hide = 'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"';
  const nodes: ChildProcess[] = [];
  try {
    const head = [
      "--head",
      `--port=${ADDRESS.split(":")[1]}`,
      "--include-dashboard=false",
      "--disable-usage-stats",
    ];
    await startNode(nodes, head);
    await startNode(
      nodes,
      [`--address=${ADDRESS}`],
      ["unshare", "--mount", "sh", "-c", hide, "sh", at("tiny"), at("prm")],
    );
    const flags = `${PRM_FLAGS} --max-steps 40 --ray-workers 2 --ray-address ${ADDRESS}`;
    const said = await refusal(at("prm"), at("prm", "unshared"), flags);
    check(
      said.includes("Not every node sees"),
      "cluster: an output that one node lacks is refused before training",
    );
    await train(at("prm"), at("shared"), flags);
    check(
      existsSync(at("shared", "base", "config.json")),
      "cluster: a base that one node lacks is copied to the output",
    );
  } finally {
    for (const node of nodes.reverse()) if (node.exitCode === null && node.kill()) await once(node, "exit");
  }
  await checkPrm("prm on two nodes", at("shared"), 2);
}
