/** What the editor's `http.*` settings add to the environment's variables. */
export interface NetworkSettings {
  proxy?: string;
  noProxy?: string[];
  /** The value of the Proxy-Authorization header. */
  proxyAuthorization?: string;
  /** False accepts any certificate from, or through, a proxy. */
  proxyStrictSSL?: boolean;
  /** False leaves out the certificates that the operating system trusts. */
  systemCertificates?: boolean;
}

let inForce: NetworkSettings = {};

export const networkSettings = (): NetworkSettings => inForce;

export function useNetworkSettings(settings: NetworkSettings): void {
  inForce = settings;
}
