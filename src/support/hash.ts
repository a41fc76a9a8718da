import { createHash } from "node:crypto";

/** A 96-bit fingerprint of some texts. Stored files hold these, so the recipe must never change. */
export function fingerprint(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24);
}

/** 52 bits of a fingerprint. As a map's key or in a column, a number takes a fraction of a string's memory. */
export function asNumberKey(fingerprint: string): number {
  return parseInt(fingerprint.slice(0, 13), 16);
}
