import type { PrmFamily } from "../types";
import type { FamilyDefinition, Layout } from "./family";
import { loraHead } from "./lora-head";
import { mathShepherd } from "./math-shepherd";
import { plain } from "./plain";
import { qwen } from "./qwen";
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
};

export const LAYOUTS: Record<PrmFamily | "plain", Layout> = { ...FAMILIES, plain };
