import { existsSync } from "node:fs";
import { InputError } from "../../support/errors";
import { loadCudaLibraries } from "../cuda/libraries";
import { Graph } from "../onnx/graph";
import { loadRuntime, openSession, type Session } from "../runtime";
import { type Device, DEVICE_CHOICES } from "../types";

/** A device, and which GPU of several it uses. */
export interface Seat {
  device: Device;
  index?: number;
}

export function parseDevice(choice: string): { device: Device | "auto"; index?: number } {
  const [, name, index] = /^([a-z]+)(?::(\d{1,3}))?$/.exec(choice) ?? [];
  const device = DEVICE_CHOICES.find((each) => each === name);
  if (device && !index) return { device };
  if (device && device !== "cpu") return { device, index: Number(index) };
  throw new InputError(
    `"${choice}" is not a device. Choose from ${DEVICE_CHOICES.join(", ")}; cuda:1 is the second GPU.`,
  );
}

export const DEVICE_NAMES: Record<Device, string> = {
  cpu: "the CPU",
  webgpu: "WebGPU",
  cuda: "CUDA",
  dml: "DirectML",
};

const isSet = (variable: string): boolean => Boolean(process.env[variable]);
const CHOSEN_DRIVERS = ["VK_ICD_FILENAMES", "VK_DRIVER_FILES"];
const GPU_DEVICE_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];

/** Linux shows its GPUs as files. Looking there spares a search by WebGPU, which complains on standard error. */
export function mayHaveGpu(): boolean {
  if (process.platform !== "linux") return true;
  return [...CHOSEN_DRIVERS, "VK_ADD_DRIVER_FILES"].some(isSet) || GPU_DEVICE_FILES.some(existsSync);
}

/** What `auto` tries, best first. DirectML comes last because it is slow when shapes change, as ours do. */
export function gpuCandidates(): Device[] {
  if (process.platform === "win32") return ["webgpu", "dml"];
  if (process.platform !== "linux") return ["webgpu"];
  // The runtime for Linux on ARM has the CPU alone.
  return process.arch === "x64" ? ["cuda", "webgpu"] : [];
}

let overflow: Promise<boolean> | undefined;

export const bytesSaturate = (): Promise<boolean> => (overflow ??= bytesOverflow());

/**
 * On x86 processors without VNNI the quickest 8-bit product saturates, which doubles int8's error. The runtime has
 * a slower, exact one, but once asked it uses that on every processor, so we first see whether it is needed.
 */
async function bytesOverflow(): Promise<boolean> {
  const { Tensor } = await loadRuntime();
  const [graph, size] = [new Graph(), 16];
  const weights = graph.constant("int8", new Int8Array(size ** 2).fill(127), [size, size]);
  graph.output(
    "sums",
    graph.node("MatMulInteger", [graph.input("codes", "uint8", [size, size]), weights]),
    "int32",
    [size, size],
  );
  const session = await openSession(graph.encode(), { intraOpNumThreads: 1 });
  const { sums } = await session.run({
    codes: new Tensor(new Uint8Array(size ** 2).fill(255), [size, size]),
  });
  await session.release();
  return sums.data[0] !== size * 255 * 127;
}

export interface Workload {
  /** Outputs that only feed later runs. Only WebGPU can hold them. */
  keepOnDevice?: string[];
  /** Runs of one token, whose operators are too short to wake a thread for. */
  isTokenByToken?: boolean;
  /** No run needs more than a few hundred megabytes, so the runtime's arena is safe even under Electron. */
  isBounded?: boolean;
  /** The folder of the tensors that a graph given as bytes refers to. */
  weightsIn?: string;
}

/**
 * A thread that spins briefly is ready for the next operator, and one that spins long slows a busy machine. Work
 * is shared out in small blocks, since cores seldom keep pace with each other.
 */
const LONG_OPERATORS = { intra_op: { allow_spinning: "1", spin_duration_us: "50" }, dynamic_block_base: "4" };

export async function openOn(
  { device, index }: Seat,
  model: string | Uint8Array,
  workload: Workload = {},
): Promise<Session> {
  const { keepOnDevice = [], isTokenByToken, isBounded, weightsIn } = workload;
  await loadRuntime();
  if (device === "cuda") await loadCudaLibraries();
  if (device === "webgpu" && index !== undefined) throw new Error("it cannot be told which GPU to use");
  const locations = Object.fromEntries(keepOnDevice.map((name) => [name, "gpu-buffer" as const]));
  return openSession(model, {
    executionProviders: [index === undefined ? device : { name: device, deviceId: index }],
    // Planned memory is for shapes that repeat; here the cache grows with every run.
    enableMemPattern: false,
    extra: {
      session: {
        intra_op: { allow_spinning: "1" },
        ...(!isTokenByToken && LONG_OPERATORS),
        // Or this session's idle threads would spin on against the next one's.
        force_spinning_stop: "1",
        x64quantprecision: (await bytesSaturate()) ? "1" : "0",
        ...(weightsIn && { model_external_initializers_file_folder_path: weightsIn }),
      },
    },
    ...(isBounded && { enableCpuMemArena: true }),
    ...(device === "webgpu" && keepOnDevice.length > 0 && { preferredOutputLocation: locations }),
  });
}

const TRIAL_SIZE = 256;
const TRIAL_PRODUCTS = 16;

/** Throws unless the device starts. It is cheap, unlike loading a model only to find that out. */
export async function probe(seat: Seat): Promise<void> {
  await (await openOn(seat, trialGraph())).release();
}

/** A machine without a GPU may still offer WebGPU, through a software driver that is far slower than its CPU. */
export async function isEmulated(seat: Seat): Promise<boolean> {
  if (CHOSEN_DRIVERS.some(isSet)) return false;
  return (await trialMs(seat)) > Math.max(4 * (await trialMs({ device: "cpu" })), 50);
}

function trialGraph(): Uint8Array {
  const graph = new Graph();
  const matrix = graph.input("matrix", "float32", [TRIAL_SIZE, TRIAL_SIZE]);
  let power = matrix;
  for (let done = 0; done < TRIAL_PRODUCTS; done++) power = graph.node("MatMul", [power, matrix]);
  graph.output("power", power, "float32", [TRIAL_SIZE, TRIAL_SIZE]);
  return graph.encode();
}

/** Times the second run, since the first compiles the shaders. */
async function trialMs(seat: Seat): Promise<number> {
  const { Tensor } = await loadRuntime();
  const session = await openOn(seat, trialGraph());
  try {
    const matrix = new Tensor(new Float32Array(TRIAL_SIZE ** 2), [TRIAL_SIZE, TRIAL_SIZE]);
    await session.run({ matrix });
    const start = performance.now();
    await session.run({ matrix });
    return performance.now() - start;
  } finally {
    await session.release();
  }
}
