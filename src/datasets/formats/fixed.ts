import { dreamPrmMeta, dreamPrmTraining } from "./dreamprm";
import { mathShepherd } from "./math-shepherd";
import { prm800k } from "./prm800k";
import { prm800kDenorm } from "./prm800k-denorm";
import { prmBench } from "./prmbench";
import { processBench } from "./processbench";
import { rlhflow } from "./rlhflow";
import { trl } from "./trl";

/** Shapes that no choice of fields describes. The first that matches reads the row, so the more particular come first. */
export const FIXED_FORMATS = [
  prm800k,
  prm800kDenorm,
  prmBench,
  processBench,
  trl,
  mathShepherd,
  dreamPrmMeta,
  dreamPrmTraining,
  rlhflow,
];
