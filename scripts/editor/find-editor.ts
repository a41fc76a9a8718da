import { homedir } from "node:os";
import { join } from "node:path";
import { codeServer } from "./code-server";
import { desktop } from "./desktop";
import type { Editor } from "./profile";

/** Desktop VS Code where there is a screen and it can be downloaded, else code-server. MISSTEP_EDITOR names one. */
export async function findEditor(): Promise<Editor> {
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "misstep");
  const { MISSTEP_EDITOR: wanted, DISPLAY, WAYLAND_DISPLAY } = process.env;
  const hasScreen = process.platform !== "linux" || Boolean(DISPLAY ?? WAYLAND_DISPLAY);
  if (wanted === "desktop") return desktop(cache);
  if (wanted === "code-server" || !hasScreen) return codeServer(cache);
  return desktop(cache).catch((error) => {
    console.log(`Desktop VS Code cannot be had (${error.message}), so code-server stands in.`);
    // Later processes of this run need not try again.
    process.env.MISSTEP_EDITOR = "code-server";
    return codeServer(cache);
  });
}
