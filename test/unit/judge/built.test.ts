import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { ROOT } from "../../../scripts/lib/processes";
import { EngineClient } from "../../../src/engine/client";
import type { FileMethods } from "../../../src/engine/protocol";
import { scratchFile } from "../helpers/files";
import { FAR_HOST, noFarHost, startProxy } from "../helpers/proxy";
import { scriptedServer } from "../helpers/scripted-model";

// These run what `npm test` builds first, since bundling changes how the HTTP library is loaded.

async function behindProxy() {
  const proxy = await startProxy();
  onTestFinished(proxy.close);
  return { proxy, ...(await scriptedServer({ host: FAR_HOST, reply: () => "<answer>[[1]]</answer>" })) };
}

it.skipIf(noFarHost)(
  "the command line reaches a judge through the proxy that the environment names",
  async () => {
    const { proxy, url } = await behindProxy();
    const file = scratchFile("one.md", "Problem: 2 + 3?\n\n2 + 3 = 6");
    const env = { MISSTEP_HOME: process.env.MISSTEP_HOME, HTTP_PROXY: proxy.url };
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [join(ROOT, "dist", "cli.js"), "judge", file, "--judge", url],
      { env },
    );
    expect(stdout).toContain("incorrect, first at step 1");
    expect(proxy.seen).toContain(`POST ${url}/v1/chat/completions`);
  },
);

it.skipIf(noFarHost)("an engine follows the editor's proxy setting as it changes", async () => {
  const [first, second] = [await behindProxy(), await behindProxy()];
  let { proxy } = first;
  const host: any = { network: () => ({ proxy: proxy.url }) };
  const engine = new EngineClient<FileMethods>({
    script: join(ROOT, "dist", "engine.js"),
    role: "files",
    log() {},
    host,
  });
  onTestFinished(() => engine.dispose());
  for ({ proxy } of [first, second]) {
    expect(await engine.call("findServers", { urls: [first.url] })).toHaveLength(1);
    expect(proxy.seen).toContain(`GET ${first.url}/v1/models`);
  }
});
