import { rmSync } from "node:fs";
import { proveCluster } from "./prove-loop/cluster";
import { proveJudge, proveWaste } from "./prove-loop/judge";
import { proveMemory } from "./prove-loop/memory";
import { enterLoopbackNamespace } from "./prove-loop/namespace";
import { provePictures } from "./prove-loop/pictures";
import { provePrm, proveRay } from "./prove-loop/prm";
import { at, check } from "./prove-loop/proof";
import { proveReal } from "./prove-loop/real";
import { proveBf16, proveFsdp, proveVllm } from "./prove-loop/scale";

// Label, bundle, train a tiny checkpoint on the CPU, import it, and compare its scores with Python's.
// MISSTEP_PYTHON names a Python that has media/bundles/requirements.txt. Arguments pick among the parts.

const PARTS: Record<string, () => Promise<void>> = {
  prm: provePrm,
  pictures: provePictures,
  judge: proveJudge,
  waste: proveWaste,
  bf16: proveBf16,
  real: proveReal,
  memory: proveMemory,
  ray: proveRay,
  cluster: proveCluster,
  fsdp: proveFsdp,
  vllm: proveVllm,
};

const wanted = process.argv.slice(2);
if (wanted.some((name) => !Object.hasOwn(PARTS, name))) {
  console.error(`The parts are: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
enterLoopbackNamespace();
for (const name of wanted.length > 0 ? wanted : Object.keys(PARTS))
  await PARTS[name]().catch((error) => check(false, `${name}: ${error}`));
if (process.exitCode) console.log(`The files, and all that was printed, are kept in ${at()}`);
else rmSync(at(), { recursive: true });
