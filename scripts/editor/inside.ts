import { join } from "node:path";
import { build } from "esbuild";
import type { Editor, Profile } from "./profile";

/** Bundles a TypeScript file that exports `run()`, and calls that in the editor's extension host. */
export async function runInside(editor: Editor, entry: string, profile: Profile): Promise<void> {
  const outfile = join(profile.root, "host", "suite.cjs");
  await build({ entryPoints: [entry], outfile, bundle: true, platform: "node", external: ["vscode"] });
  await editor.runInside(outfile, profile);
}
