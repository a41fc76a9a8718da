import { createInterface } from "node:readline/promises";
import type { Command } from "commander";
import { installCuda, removeCuda } from "../../models/cuda/install";
import { cudaRoot } from "../../models/cuda/installed";
import { type CudaRequest, planCuda } from "../../models/cuda/plan";
import { print, tell, withJob } from "../output";

export function addCudaCommand(program: Command): void {
  const cuda = program.command("cuda").description("install or remove what an NVIDIA GPU needs on Linux");
  cuda
    .command("install")
    .description("fetch ONNX Runtime's CUDA provider, and the libraries that this machine lacks")
    .option("--from <dir>", "take the wheels from this folder, without a network")
    .option("--yes", "do not ask first; nor is it asked without a terminal")
    .action(async ({ from, yes }: CudaRequest & { yes?: boolean }) => {
      const plan = await planCuda({ from });
      for (const line of plan.lines) tell(line);
      if (!yes && process.stdin.isTTY && !(await agrees())) throw new DOMException("Declined.", "AbortError");
      const folder = await withJob((job) => installCuda(plan, job));
      print(`Installed CUDA support in ${folder}. Test it with \`misstep doctor\`.`);
    });
  cuda
    .command("remove")
    .description("delete all that install added")
    .action(async () =>
      print((await removeCuda()) ? `Removed ${cudaRoot()}.` : "CUDA support is not installed."),
    );
}

async function agrees(): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal
    .question("Accept these licences and go on? [y/N] ")
    .finally(() => terminal.close());
  return /^y(es)?$/i.test(answer.trim());
}
