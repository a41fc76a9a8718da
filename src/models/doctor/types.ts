import type { NvidiaDriver } from "../cuda/driver";
import type { LlamaReport } from "../gguf/program";
import type { Precision } from "../types";

export interface PrecisionReport {
  precision: Precision;
  works: boolean;
  reason: string | null;
  /** The way of attending that is used. */
  scheme?: string;
  /** As a share of the CPU's exact answer. */
  error?: number;
  /** On the tiny model, which says little about a real one. */
  tokensPerSecond?: number;
  /** Why each better scheme is not used. */
  passedOver: { scheme: string; reason: string }[];
}

export interface DeviceReport {
  /** As `--device` takes it. */
  device: string;
  /** At one precision at least. */
  works: boolean;
  reason: string | null;
  advice?: string;
  /** It is a software driver, which `auto` leaves alone. */
  isSlow?: boolean;
  precisions: PrecisionReport[];
}

export interface DoctorReport {
  devices: DeviceReport[];
  /** What `auto` takes for a model at int8. */
  auto: string;
  /** Versions and hardware, a line each. */
  system: string[];
  driver: NvidiaDriver | null;
  /** An NVIDIA driver that could run CUDA is there, and CUDA support is not. */
  shouldInstallCuda: boolean;
  llamaCpp: LlamaReport;
}
