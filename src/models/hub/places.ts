import { homedir } from "node:os";
import { join } from "node:path";
import { unguarded, type WritablePath } from "../../support/writable-path";

/** As the hub's own tools do, this expands `~` and variables, which a Dockerfile or a .env file leaves as they are. */
function pathIn(...names: string[]): string | undefined {
  return names
    .map((name) => process.env[name])
    .find(Boolean)
    ?.replace(/^~(?=$|[\\/])/, () => homedir())
    .replace(/\$\{?(\w+)\}?/g, (written, name: string) => process.env[name] ?? written);
}

const hubHome = (): string =>
  pathIn("HF_HOME") ?? join(pathIn("XDG_CACHE_HOME") ?? join(homedir(), ".cache"), "huggingface");

export const hubCachePath = (): WritablePath =>
  unguarded(pathIn("HF_HUB_CACHE", "HUGGINGFACE_HUB_CACHE") ?? join(hubHome(), "hub"));

export const tokenPath = (): string => pathIn("HF_TOKEN_PATH") ?? join(hubHome(), "token");
