import type { PrmFamily } from "../types";
import { dreamprm } from "./dreamprm";
import type { FamilyDefinition, Layout } from "./family";
import { loraHead } from "./lora-head";
import { mathShepherd } from "./math-shepherd";
import { outcome } from "./outcome";
import { plain } from "./plain";
import { qwen } from "./qwen";
import { qwenVl } from "./qwen-vl";
import { reasonflux } from "./reasonflux";
import { rlhflow } from "./rlhflow";
import { skywork } from "./skywork";
import { trl } from "./trl";

export const FAMILIES: Record<PrmFamily, FamilyDefinition> = {
  qwen,
  skywork,
  trl,
  "math-shepherd": mathShepherd,
  rlhflow,
  "lora-head": loraHead,
  reasonflux,
  dreamprm,
  "qwen-vl": qwenVl,
  outcome,
};

export const LAYOUTS: Record<PrmFamily | "plain", Layout> = { ...FAMILIES, plain };
