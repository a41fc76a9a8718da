import { fork } from "node:child_process";
import { availableParallelism, cpus, homedir, release } from "node:os";
import { version } from "../../../package.json";
import type { Job } from "../../support/job";
import { packagePath } from "../../support/paths";
import { formatBytes } from "../../support/words";
import { driverFault, findNvidiaDriver, type NvidiaDriver } from "../cuda/driver";
import { cudaFolder, isCudaInstalled } from "../cuda/installed";
import { hasCudaBuild, PROVIDER } from "../cuda/packages";
import { gpuCandidates, type Seat } from "../decoder/devices";
import { machineMemory } from "../fit";
import { checkLlamaServer } from "../gguf/program";
import type { Findings } from "./check-device";
import type { DeviceReport, DoctorReport } from "./types";

const MOST_MINUTES = 10;

/** Tests every device that this platform has, and says what to do about those that fail. */
export async function checkDevices(job: Job, check = checkApart): Promise<DoctorReport> {
  const driver = await findNvidiaDriver();
  const shouldInstallCuda = Boolean(hasCudaBuild() && driver && !driverFault(driver) && !isCudaInstalled());
  const seats = seatsOf(driver);
  const devices: DeviceReport[] = [];
  for (const [done, seat] of seats.entries()) {
    const device = seat.index === undefined ? seat.device : `${seat.device}:${seat.index}`;
    job.onProgress?.({ message: `Checking ${device}`, done, total: seats.length });
    const findings = await check(seat, job);
    devices.push({ device, ...findings, advice: adviceFor(seat, findings, driver) });
  }
  const best = devices.slice(1).find(({ isSlow, precisions }) => !isSlow && precisions[0]?.works);
  return {
    devices,
    auto: best?.device ?? "cpu",
    system: await describeSystem(driver),
    driver: driver ?? null,
    shouldInstallCuda,
    llamaCpp: await checkLlamaServer(job),
  };
}

function seatsOf(driver?: NvidiaDriver): Seat[] {
  const count = process.env.CUDA_VISIBLE_DEVICES?.split(",").length ?? driver?.gpus.length ?? 0;
  const several = Array.from({ length: count }, (_, index): Seat => ({ device: "cuda", index }));
  return [
    { device: "cpu" },
    ...gpuCandidates().flatMap((device) => (device === "cuda" && count > 1 ? several : { device })),
  ];
}

/** In a process of its own, so that a driver that crashes or hangs is a finding like any other. */
export function checkApart(
  seat: Seat,
  { signal }: Job,
  script = packagePath("dist", "device-check.js"),
): Promise<Findings> {
  const child = fork(script, [JSON.stringify(seat)], {
    cwd: homedir(),
    execArgv: [],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    timeout: MOST_MINUTES * 60_000,
    killSignal: "SIGKILL",
    signal,
  });
  return new Promise((resolve, reject) => {
    child.on("message", resolve).on("error", reject);
    child.on("close", (code, cause) => {
      const reason = child.killed
        ? `it gave no answer in ${MOST_MINUTES} minutes`
        : `the test crashed (${cause ?? `exit code ${code}`})`;
      resolve({ works: false, reason, precisions: [] });
    });
  });
}

function adviceFor(
  { device }: Seat,
  { works, isSlow, precisions }: Findings,
  driver?: NvidiaDriver,
): string | undefined {
  const working = precisions.filter((each) => each.works).map(({ precision }) => precision);
  if (isSlow)
    return 'It is slower than the CPU, as a software driver is, so "auto" leaves it alone. Install the GPU\'s own driver.';
  if (works && working.length < precisions.length)
    return `Import models at ${working.join(" or ")} for it, or update the driver.`;
  if (works) return undefined;
  if (device === "cpu") return "Report this, with all of this text. A model on a server still works.";
  if (precisions.length > 0)
    return "Update the GPU's driver. If that does not help, report this, with all of this text.";
  if (device === "cuda" && !driver)
    return "With an NVIDIA GPU, install its driver, or start the container with --gpus all.";
  if (device === "cuda")
    return isCudaInstalled() || driverFault(driver!) ? undefined : "Run `misstep cuda install`.";
  if (process.platform !== "linux") return "Update the GPU's driver.";
  return driver
    ? "NVIDIA servers often have no Vulkan driver; CUDA needs none."
    : "With an AMD or Intel GPU, install its Vulkan driver (Mesa).";
}

async function describeSystem(driver?: NvidiaDriver): Promise<string[]> {
  const { platform, arch, versions } = process;
  const electron = versions.electron ? `, Electron ${versions.electron}` : "";
  return [
    `Misstep ${version}, ONNX Runtime ${PROVIDER.version}, Node ${versions.node}${electron}, ${platform}-${arch} ${release()}`,
    `${cpus()[0]?.model.trim() ?? "Unknown processor"}, ${availableParallelism()} threads, ${formatBytes((await machineMemory()).main)} of memory`,
    ...(driver ? [`NVIDIA driver ${driver.version}`] : []),
    ...(driver?.gpus ?? []).map(({ name, memoryBytes }) => `${name}, ${formatBytes(memoryBytes)}`),
    ...(isCudaInstalled() ? [`CUDA support is in ${cudaFolder()}`] : []),
  ];
}
