import { availableParallelism } from "node:os";
import type * as Ort from "onnxruntime-node";
import { causeOf, RunError } from "../support/errors";
import { wantedThreads } from "../support/threads";
import { preferCudaRuntime } from "./cuda/installed";

export type Runtime = typeof Ort;
export type Session = Ort.InferenceSession;
export type SessionOptions = Ort.InferenceSession.SessionOptions;
export type Tensor = Ort.Tensor;

let loading: Promise<Runtime> | undefined;

/** ONNX Runtime, loaded on first use. Nothing else imports it, and no worker thread may: that crashes. */
export function loadRuntime(): Promise<Runtime> {
  return (loading ??= load());
}

async function load(): Promise<Runtime> {
  process.env.ORT_DISABLE_TELEMETRY = "1";
  preferCudaRuntime();
  // Where Float16Array exists the package wraps float16 data in it, which its native half cannot read.
  const float16 = Object.getOwnPropertyDescriptor(globalThis, "Float16Array");
  Reflect.deleteProperty(globalThis, "Float16Array");
  try {
    const runtime = await import("onnxruntime-node");
    // Failures reach us as exceptions; the runtime's own log would only repeat them on standard error.
    runtime.env.logLevel = "fatal";
    // The package looks for Float16Array once, when it makes its first tensor.
    new runtime.Tensor("float16", new Uint16Array(0));
    return runtime;
  } catch (error) {
    throw new RunError(`ONNX Runtime did not load. ${loadAdvice()} (${causeOf(error)})`, { cause: error });
  } finally {
    if (float16) Object.defineProperty(globalThis, "Float16Array", float16);
  }
}

function loadAdvice(): string {
  const { platform, arch } = process;
  if (platform === "darwin" && arch === "x64") return "It has no build for Intel Macs; use a model server.";
  if (platform === "darwin") return "It needs macOS 14 or later.";
  if (platform === "win32") return "Install the current Microsoft Visual C++ Redistributable and try again.";
  return `Check that this copy of Misstep was packaged for ${platform}-${arch}.`;
}

/** MISSTEP_THREADS if set. Otherwise 0, for one per physical core, unless a container allows us few. */
function threadCount(): number {
  return wantedThreads() ?? (availableParallelism() <= 4 ? availableParallelism() : 0);
}

/** Opens a model file, or a model's bytes, on the CPU unless the options name another device. */
export async function openSession(
  model: string | Uint8Array,
  options: SessionOptions = {},
): Promise<Session> {
  const { InferenceSession } = await loadRuntime();
  const settings: SessionOptions = {
    intraOpNumThreads: threadCount(),
    logSeverityLevel: 4,
    // The arena grows by doubling, and Electron's allocator ends the process on a very large request.
    enableCpuMemArena: !process.versions.electron,
    ...options,
  };
  return typeof model === "string"
    ? InferenceSession.create(model, settings)
    : InferenceSession.create(model, settings);
}
