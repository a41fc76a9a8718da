import { join } from "node:path";
import { bundleForPython } from "./lib/bundle";
import { ROOT } from "./lib/processes";

await bundleForPython(join(ROOT, "python", "src", "misstep", "_js"));
