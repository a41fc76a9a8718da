import type { Job } from "../../support/job";
import type { GenerateRequest } from "../types";
import type { Delta } from "./dialect";

export interface EditorModelFacts {
  name: string;
  version: string;
  maxInputTokens: number;
}

export type EditorChat = Pick<GenerateRequest, "messages" | "temperature"> & { model: string };

/** The way to the models of `vscode.lm`, which exist only in the extension host. */
export interface EditorLink {
  describe(model: string, job: Job): Promise<EditorModelFacts>;
  chat(request: EditorChat, job: Job): AsyncGenerator<Delta>;
}

let link: EditorLink | undefined;

export const editorLink = (): EditorLink | undefined => link;

export function useEditorLink(given: EditorLink): void {
  link = given;
}
