import { readFileSync } from "node:fs";
import tls from "node:tls";

/** The second and third are how Python users tell their tools of a company's authority. */
const VARIABLES = ["NODE_EXTRA_CA_CERTS", "SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"];

const LINUX_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
];

export const certificateFiles = (): string[] => VARIABLES.flatMap((name) => process.env[name] || []);

/** Node's own authorities, those in `files`, and the operating system's. A proxy that inspects traffic signs with one of the latter. */
export function trustedCertificates(files: string[], withSystem: boolean): string[] {
  return [...tls.rootCertificates, ...files.flatMap(contentOf), ...(withSystem ? systemCertificates() : [])];
}

function systemCertificates(): string[] {
  // From Node 22.15, which also reads the stores of Windows and macOS.
  const { getCACertificates } = tls as { getCACertificates?(store: "system"): string[] };
  return getCACertificates?.("system") ?? LINUX_BUNDLES.flatMap(contentOf).slice(0, 1);
}

/** A variable that was left pointing at a missing file must not stop every request. */
function contentOf(path: string): string[] {
  try {
    return [readFileSync(path, "utf8")];
  } catch {
    return [];
  }
}
