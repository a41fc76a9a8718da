import { homedir } from "node:os";
import type { LlamaReport } from "../gguf/program";
import type { DeviceReport, DoctorReport, PrecisionReport } from "./types";

/** For a terminal, an editor or a bug report, so it leaves out the user's name. */
export function reportText({ system, devices, auto, llamaCpp }: DoctorReport): string {
  const text = [
    system,
    ...devices.map(deviceLines),
    llamaLines(llamaCpp),
    [`"auto" takes ${auto}. Errors and speeds are those of a tiny generated model, not of a real one.`],
  ]
    .map((lines) => lines.join("\n"))
    .join("\n\n");
  return homedir().length > 1 ? text.replaceAll(`${homedir()}/`, "~/") : text;
}

function deviceLines({ device, works, reason, advice, precisions }: DeviceReport): string[] {
  const passedOver = precisions
    .flatMap((each) => each.passedOver)
    .map(({ scheme, reason }) => [scheme, reason] as const);
  return [
    `${device}: ${works ? "works" : `does not work: ${reason}`}`,
    ...precisions.map(precisionLine),
    ...[...new Map(passedOver)].map(([scheme, reason]) => `  Not used: ${scheme} (${reason})`),
    ...(advice ? [`  ${advice}`] : []),
  ];
}

function llamaLines({ program, devices, problem }: LlamaReport): string[] {
  const lines = problem ? [problem] : devices.length > 0 ? devices : ["It finds no GPU, so it uses the CPU."];
  return [`llama.cpp: ${program ?? "not found"}`, ...lines.map((line) => `  ${line}`)];
}

function precisionLine({
  precision,
  works,
  reason,
  scheme,
  error = 0,
  tokensPerSecond = 0,
}: PrecisionReport): string {
  if (!works) return `  ${precision}  fails: ${reason}`;
  const speed = Math.round(tokensPerSecond).toLocaleString("en-US");
  return `  ${precision}  error ${(100 * error).toFixed(2).padStart(5)}%  ${speed.padStart(7)} tokens/s  ${scheme}`;
}
