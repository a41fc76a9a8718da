import { isEmulated, probe, type Seat } from "../decoder/devices";
import { deviceFault } from "../decoder/faults";
import { knownAnswerTest } from "../decoder/known-answer";
import { schemesFor } from "../decoder/schemes";
import type { Precision } from "../types";
import type { DeviceReport, PrecisionReport } from "./types";

export type Findings = Omit<DeviceReport, "device">;

/** Puts a device through the tests that it must pass before any model runs on it. */
export async function checkDevice(seat: Seat): Promise<Findings> {
  try {
    await probe(seat);
    const precisions: PrecisionReport[] = [];
    for (const precision of ["int8", "int4", "fp32"] as const)
      precisions.push(await checkPrecision(seat, precision));
    const works = precisions.some((each) => each.works);
    const isSlow = seat.device !== "cpu" && (await isEmulated(seat));
    return { works, reason: works ? null : precisions[0].reason, isSlow, precisions };
  } catch (error) {
    return { works: false, reason: deviceFault(error), precisions: [] };
  }
}

async function checkPrecision(seat: Seat, precision: Precision): Promise<PrecisionReport> {
  const passedOver: PrecisionReport["passedOver"] = [];
  for (const scheme of schemesFor(seat.device, precision)) {
    const trial = await knownAnswerTest(seat, scheme, precision);
    if (trial.works) return { precision, ...trial, reason: null, scheme: scheme.name, passedOver };
    passedOver.push({ scheme: scheme.name, reason: trial.reason });
  }
  return { precision, works: false, reason: passedOver.at(-1)!.reason, passedOver };
}
