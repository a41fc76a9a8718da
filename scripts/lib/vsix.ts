import { cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { bundle } from "./bundle";
import { ROOT } from "./processes";

/** Packs in a folder of its own, so that another platform's runtime never replaces the one in dist/. */
export async function makeVsix(target: string, folder: string): Promise<string> {
  const stage = await mkdtemp(join(tmpdir(), "misstep-vsix-"));
  try {
    await bundle(join(stage, "dist"), target);
    for (const name of ["media", "skills", "README.md", "CHANGELOG.md", "LICENSE", ".vscodeignore"])
      await cp(join(ROOT, name), join(stage, name), { recursive: true });
    // `files` is for npm, and vsce refuses to have it beside .vscodeignore.
    const { files, scripts, devDependencies, allowScripts, ...manifest } = JSON.parse(
      await readFile(join(ROOT, "package.json"), "utf8"),
    );
    await writeFile(join(stage, "package.json"), JSON.stringify(manifest, null, 2));
    const packagePath = join(folder, `${manifest.name}-${target}-${manifest.version}.vsix`);
    // Until the manifest names a repository, the README's links have nowhere to be rewritten to.
    const rewriteRelativeLinks = manifest.repository !== undefined;
    await createVSIX({
      cwd: stage,
      packagePath,
      target,
      dependencies: false,
      allowMissingRepository: true,
      rewriteRelativeLinks,
    });
    return packagePath;
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}
