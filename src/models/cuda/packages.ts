/** A wheel on PyPI, and the libraries that we take from it. */
export interface CudaPackage {
  name: string;
  version: string;
  /** Of its one wheel for Linux on x64 (and Python 3.11, which only the choice of file depends on). */
  sha256: string;
  file: string;
  downloadBytes: number;
  installedBytes: number;
  licence: string;
  /** Where in the wheel they are, and in the order in which they must be loaded. */
  folder: string;
  libraries: string[];
}

const NVIDIA = { licence: "NVIDIA's CUDA Toolkit licence (proprietary)", folder: "nvidia/cu13/lib" };

/** It works only with the runtime of the same version. */
export const PROVIDER: CudaPackage = {
  name: "onnxruntime-gpu",
  version: "1.31.1",
  sha256: "e26c475fe361b2015f45b4b824bd13f0bb20204e59b62814e6f0acd5f3d491a6",
  file: "onnxruntime_gpu-1.31.1-cp311-cp311-manylinux_2_28_x86_64.whl",
  downloadBytes: 255_560_985,
  installedBytes: 332e6,
  licence: "Microsoft's MIT licence",
  folder: "onnxruntime/capi",
  libraries: ["libonnxruntime_providers_shared.so", "libonnxruntime_providers_cuda.so"],
};

/** What the provider links to. Any copy with the same file names will do, since those carry the major version. */
export const NVIDIA_PACKAGES: CudaPackage[] = [
  {
    ...NVIDIA,
    name: "nvidia-cuda-runtime",
    version: "13.5.37",
    sha256: "df2b79a8852f10d1fef8c848489c49eebb5754051bf870202a862831412b179d",
    file: "nvidia_cuda_runtime-13.5.37-py3-none-manylinux2014_x86_64.manylinux_2_17_x86_64.whl",
    downloadBytes: 2_504_024,
    installedBytes: 1e6,
    libraries: ["libcudart.so.13"],
  },
  {
    ...NVIDIA,
    name: "nvidia-cublas",
    version: "13.10.1.6",
    sha256: "0f26cf49a81377fd96f519e28fd56c5f638a2581f303d531f60e633fb222e1ea",
    file: "nvidia_cublas-13.10.1.6-py3-none-manylinux1_x86_64.manylinux_2_5_x86_64.whl",
    downloadBytes: 444_290_004,
    installedBytes: 609e6,
    libraries: ["libcublasLt.so.13", "libcublas.so.13"],
  },
  {
    ...NVIDIA,
    name: "nvidia-curand",
    version: "10.4.5.76",
    sha256: "7a1dc0a6779b2a2f16822b420f36b2c6b1e67efb9f498af913cd21a8acfda16b",
    file: "nvidia_curand-10.4.5.76-py3-none-manylinux_2_27_x86_64.whl",
    downloadBytes: 77_289_393,
    installedBytes: 105e6,
    libraries: ["libcurand.so.10"],
  },
];

/** Makes pip choose the pinned files, whichever Python and system it runs on. */
export const PIP_TARGET = [
  ...["--no-deps", "--only-binary=:all:", "--python-version=3.11"],
  ...["manylinux_2_28", "manylinux_2_27", "manylinux2014", "manylinux1"].map(
    (name) => `--platform=${name}_x86_64`,
  ),
];

export const requirementOf = ({ name, version }: CudaPackage): string => `${name}==${version}`;

export const hasCudaBuild = (): boolean => process.platform === "linux" && process.arch === "x64";
