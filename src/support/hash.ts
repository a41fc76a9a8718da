import { createHash } from "node:crypto";

/** A 96-bit fingerprint of some texts. Stored files hold these, so the recipe must never change. */
export function fingerprint(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24);
}
