import { installCuda, removeCuda } from "../../models/cuda/install";
import { planCuda } from "../../models/cuda/plan";
import { checkDevices } from "../../models/doctor/doctor";
import type { DeviceMethods } from "../protocol";
import type { Handlers } from "../serve";

export const deviceHandlers: Handlers<DeviceMethods> = {
  checkDevices: (_, call) => checkDevices(call),
  planCuda,
  installCuda,
  removeCuda,
};
