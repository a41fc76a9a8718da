import type { FileMethods, ModelMethods, Role } from "./protocol";
import { serve } from "./serve";

// Once the parent is gone, a warning written to its pipe must not end the clean-up.
process.stderr.on("error", () => undefined);

if ((process.argv[2] as Role) === "models") {
  serve<ModelMethods>((await import("./handlers/models")).modelHandlers, ["rate"]);
} else {
  const urgent = ["readLabels", "editLabels", "readPage", "readRow"] as const;
  serve<FileMethods>((await import("./handlers/files")).fileHandlers, [...urgent]);
}
