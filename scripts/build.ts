import { join } from "node:path";
import { bundle, HOST } from "./lib/bundle";
import { ROOT } from "./lib/processes";

await bundle(join(ROOT, "dist"), HOST);
