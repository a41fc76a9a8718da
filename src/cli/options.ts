import { InvalidArgumentError, Option } from "commander";
import { DEVICE_CHOICES, type DeviceChoice, type ModelRequest } from "../models/types";

export const jsonOption = (): Option => new Option("--json", "print only JSON on standard output");

export const deviceOption = (): Option =>
  new Option("--device <device>", "where a local model runs").choices(DEVICE_CHOICES).default("auto");

export const modelOption = (): Option =>
  new Option("--model <model>", "builtin (the default), a model's name or folder, or a server URL");

export const seedOption = (): Option =>
  new Option("--seed <n>", "makes random choices repeatable").argParser(wholeNumber(0)).default(0);

export function modelRequest(model: string | undefined, options: { device?: DeviceChoice }): ModelRequest {
  return { model: model ?? "builtin", device: options.device, apiKey: process.env.MISSTEP_API_KEY };
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

export function numberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    if (text.trim() && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}
