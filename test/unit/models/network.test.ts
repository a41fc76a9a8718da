import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { requestJson } from "../../../src/models/http";
import { networkFetch } from "../../../src/models/network/fetch";
import { proxyFor } from "../../../src/models/network/proxy";
import { useNetworkSettings } from "../../../src/models/network/settings";
import { FAR_HOST, makeCertificate, noFarHost, startProxy } from "../helpers/proxy";
import { listen, sendJson } from "./loopback";

beforeEach(() => {
  for (const name of ["http_proxy", "https_proxy", "all_proxy", "no_proxy"].flatMap((name) => [
    name,
    name.toUpperCase(),
  ]))
    vi.stubEnv(name, undefined);
});
afterEach(() => {
  vi.unstubAllEnvs();
  useNetworkSettings({});
});

describe("choosing a proxy, which sends nothing", () => {
  const hostFor = (url: string) => proxyFor(new URL(url))?.host;

  it("goes by the editor's setting, then by the scheme's variable", () => {
    vi.stubEnv("ALL_PROXY", "socks5h://all:1080");
    expect(hostFor("https://a.test")).toBe("all:1080");
    vi.stubEnv("HTTP_PROXY", "plain:3128");
    vi.stubEnv("HTTPS_PROXY", "http://secure:3128");
    expect(["http://a.test", "https://a.test"].map(hostFor)).toEqual(["plain:3128", "secure:3128"]);
    useNetworkSettings({ proxy: "http://editor:8080", noProxy: ["b.test"] });
    expect(["https://a.test", "https://b.test"].map(hostFor)).toEqual(["editor:8080", undefined]);
  });

  it.each([
    ["", "http://localhost:11434", true],
    ["", "http://[::1]:8000", true],
    ["*", "http://a.test", true],
    ["x, .corp.test", "http://gpu.corp.test", true],
    ["*.corp.test", "http://corp.test", true],
    ["corp.test", "http://notcorp.test", false],
    ["GPU1:8000", "http://gpu1:8000", true],
    ["gpu1:8000", "http://gpu1:8001", false],
    ["10.0.0.0/8", "http://10.2.3.4:8000", true],
    ["10.0.0.0/8,10.0.0.0/99,a/b", "http://11.2.3.4", false],
    ["192.168.*", "http://192.168.1.5", true],
    ["fd00::/8", "http://[fd00::5]", true],
    ["fd00::5", "http://[fd00::5]:8000", true],
    ["0.0.1", "http://10.0.0.1", false],
  ])("with NO_PROXY=%s, %s goes direct: %s", (exceptions, url, isDirect) => {
    vi.stubEnv("HTTP_PROXY", "http://proxy:3128");
    vi.stubEnv("NO_PROXY", exceptions);
    expect(hostFor(url)).toBe(isDirect ? undefined : "proxy:3128");
  });
});

describe.skipIf(noFarHost)("behind a proxy", () => {
  const certificate = makeCertificate();
  const far = (tls?: object) =>
    listen(({ body }, response) => sendJson(response, body), { host: FAR_HOST, tls });
  const ask = (url: string) => requestJson({ url }, "/x", 1, {}, { retries: 0 });
  async function proxyIn(variable: string, credentials?: string) {
    const proxy = await startProxy(credentials);
    onTestFinished(proxy.close);
    vi.stubEnv(variable, proxy.url);
    return proxy;
  }

  it("a plain request is handed over, unless NO_PROXY or this machine is meant", async () => {
    const [proxy, { url }] = [await proxyIn("HTTP_PROXY"), await far()];
    expect(await ask(url)).toBe("1");
    expect(await ask((await listen((_, response) => sendJson(response, "near"))).url)).toBe("near");
    vi.stubEnv("NO_PROXY", FAR_HOST);
    expect(await ask(url)).toBe("1");
    expect(proxy.seen).toEqual([`POST ${url}/x`]);
  });

  it("each hop of a redirect takes its own way", async () => {
    const [proxy, { url }] = [await proxyIn("HTTP_PROXY"), await far()];
    const near = await listen((_, response) => response.writeHead(302, { location: `${url}/file` }).end());
    expect((await networkFetch(near.url)).status).toBe(200);
    expect(proxy.seen).toEqual([`GET ${url}/file`]);
  });

  it.skipIf(!certificate)("a secure request is tunnelled, and trusts only what the user does", async () => {
    const [proxy, { url }] = [await proxyIn("HTTPS_PROXY"), await far(certificate)];
    await expect(ask(url)).rejects.toThrow(/not trusted here.*NODE_EXTRA_CA_CERTS/);
    useNetworkSettings({ proxyStrictSSL: false });
    expect(await ask(url)).toBe("1");
    useNetworkSettings({ proxyStrictSSL: false, noProxy: ["*"] });
    await expect(ask(url)).rejects.toThrow(/not trusted here/);
    useNetworkSettings({});
    vi.stubEnv("REQUESTS_CA_BUNDLE", certificate!.file);
    expect(await ask(url)).toBe("1");
    expect(proxy.seen).toEqual(Array(3).fill(`CONNECT ${new URL(url).host}`));
  });

  it.each([false, true])("its password is asked for, and sent (secure: %s)", async (isSecure) => {
    if (isSecure && certificate) vi.stubEnv("SSL_CERT_FILE", certificate.file);
    const [proxy, { url }] = [
      await proxyIn("ALL_PROXY", "me:p@ss"),
      await far(isSecure ? certificate : undefined),
    ];
    await expect(ask(url)).rejects.toThrow(`the proxy ${proxy.host} wants a user name and password`);
    useNetworkSettings({ proxyAuthorization: `Basic ${btoa("me:p@ss")}` });
    expect(await ask(url)).toBe("1");
    useNetworkSettings({ proxy: `http://me:p%40ss@${proxy.host}` });
    expect(await ask(url)).toBe("1");
  });

  it("a fault of the proxy is named as the proxy's, without its password", async () => {
    const [proxy, { url }] = [await proxyIn("HTTP_PROXY"), await far()];
    proxy.close();
    vi.stubEnv("HTTP_PROXY", `http://me:secret@${proxy.host}`);
    await expect(ask(url)).rejects.toThrow(
      `No answer from ${url}: the proxy ${proxy.host} failed: nothing is listening there.`,
    );
    vi.stubEnv("HTTP_PROXY", `ftp://me:secret@${proxy.host}`);
    await expect(ask(url)).rejects.toThrow(/^The proxy in HTTPS_PROXY(?!.*secret)/);
  });
});
