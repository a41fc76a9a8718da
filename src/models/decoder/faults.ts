import { causeOf } from "../../support/errors";
import { excerpt } from "../../support/words";

export const OUT_OF_MEMORY = "it ran out of memory; try int4 or a smaller model";

const PLAIN_WORDS: [RegExp, string][] = [
  [/invalid device ordinal|Invalid device ID/i, "there is no GPU with that number"],
  [/WebGPU adapter/i, "no usable GPU was found"],
  [/requires f16/i, "this GPU has no float16"],
  [
    /driver version is insufficient/i,
    "the NVIDIA driver is too old for CUDA 13, or does not answer; version 580 or later is needed",
  ],
  [
    /no CUDA-capable device/i,
    "the NVIDIA driver shows no GPU; check CUDA_VISIBLE_DEVICES, and start a container with --gpus",
  ],
  [/no kernel image|unsupported toolchain/i, "the CUDA provider has no code for this GPU and driver"],
  [
    /providers_(cuda|shared)|Cuda: Failed to load/i,
    "CUDA support is not installed; run `misstep cuda install`",
  ],
  [
    /no available backend|is unsupported|not supported in this build/i,
    "this platform's runtime does not have it",
  ],
  [/bad.alloc|out of memory|failed to allocate/i, OUT_OF_MEMORY],
  [
    /exceeds the max(imum)? (buffer|storage|binding)/i,
    "it needs a larger buffer than this GPU allows; try int4 or shorter input",
  ],
];

/** The runtime's errors quote its source code, and CUDA's the host's name; this keeps what a user can act on. */
export function deviceFault(error: unknown): string {
  const text = causeOf(error);
  const library = /(lib[\w.+-]+): cannot open shared object/.exec(text)?.[1];
  if (library && !library.includes("onnxruntime")) return `the library ${library} is missing`;
  return (
    PLAIN_WORDS.find(([pattern]) => pattern.test(text))?.[1] ??
    /\b(?:CUDA|CUBLAS|CURAND|CUDNN) failure \d+: [^;]*[^;\s]/.exec(text)?.[0] ??
    excerpt(text.replace(/\S*[\\/]\w+\.(cc|h):\d+/g, ""), 300)
  );
}
