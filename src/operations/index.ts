import { ask } from "./ask";
import { estimate } from "./estimate";
import { summarise } from "./summarise";
import { bestOfN } from "./best-of-n";
import { bundle } from "./bundle";
import { evaluate } from "./evaluate";
import { groups } from "./groups";
import { judge } from "./judge";
import { query } from "./query";
import { report } from "./report";
import { rollout } from "./rollout";
import { score } from "./score";
import { search } from "./search";
import { train } from "./train";

/** The operations that open models or run the exact checks. Each is a method of the models engine, under its name here. */
export const OPERATIONS = {
  score,
  judge,
  ask,
  summarise,
  estimate,
  evaluate,
  groups,
  query,
  report,
  bestOfN,
  search,
  rollout,
  train,
  bundle,
};
