import { parentPort } from "node:worker_threads";
import type { Solution } from "../solution/types";
import { checkSolution } from "./check-solution";

parentPort!.on("message", (solution: Solution) => parentPort!.postMessage(checkSolution(solution)));
