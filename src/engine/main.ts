import type { FileMethods, ModelMethods, Role } from "./protocol";
import { serve } from "./serve";

// Once the parent is gone, a warning written to its pipe must not end the clean-up.
process.stderr.on("error", () => undefined);

if ((process.argv[2] as Role) === "models") {
  const { rate } = await import("./handlers/rate");
  // The first ratings wait for none of the code that the other methods need.
  serve<ModelMethods>(
    async (method) => (method === "rate" ? rate : (await import("./handlers/runs")).runHandlers[method]),
    ["rate"],
  );
} else {
  const { fileHandlers } = await import("./handlers/files");
  serve<FileMethods>(
    async (method) => fileHandlers[method],
    ["readLabels", "editLabels", "readPage", "readRow"],
  );
}
