import type { FromDataset } from "../../src/extension/webview-protocol";

/** All that the key logic needs of the page around it. No module behind it touches the DOM, so tests run it in Node. */
export interface Link {
  /** Resolves with what the extension answers. If it rejects, the user has already been told why. */
  request<Value>(message: FromDataset): Promise<Value>;
}
