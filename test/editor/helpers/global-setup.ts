import { rmSync } from "node:fs";
import { findEditor } from "../../../scripts/editor/find-editor";
import { createProfile } from "../../../scripts/editor/profile";
import { HOST } from "../../../scripts/lib/bundle";
import { makeVsix } from "../../../scripts/lib/vsix";

/** Packs the .vsix and installs it once. Every window of the run loads the extension from there. */
export default async function setUp({ provide }) {
  const editor = await findEditor();
  const profile = createProfile();
  editor.install(await makeVsix(HOST, profile.root), profile);
  console.log(`The editor suite runs in ${editor.name}.`);
  provide("extensions", profile.extensions);
  return () => rmSync(profile.root, { recursive: true, force: true });
}
