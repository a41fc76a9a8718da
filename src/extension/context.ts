import * as vscode from "vscode";
import type { ReadOptions } from "../datasets/types";
import { EngineClient, type EngineSetup } from "../engine/client";
import type { FileMethods, ModelMethods, Source } from "../engine/protocol";
import { imagePlaceOf } from "../judge/subjects";
import type { ImagePlace } from "../judge/types";
import { defaultLabeller } from "../labels/labeller";
import type { Input } from "../operations/operation";
import { isCancellation, messageOf } from "../support/errors";
import { movedPath } from "../support/move-sidecars";
import { offerCuda } from "./cuda-offer";
import { hostOf } from "./host";
import { Labelling } from "./labelling";
import { Models } from "./models";
import { complain } from "./notify";
import { onSettingsChange, setting } from "./settings";

/** The services that views and commands share. It ends them all when the extension ends. */
export class Context {
  readonly files: EngineClient<FileMethods>;
  readonly models: Models;
  readonly labelling: Labelling;
  private readonly modelEngine: EngineClient<ModelMethods>;
  private readonly modelsChanged = new vscode.EventEmitter<void>();
  /** Fires when ratings may no longer be what the chosen model would give. */
  readonly onModelsChange = this.modelsChanged.event;
  private channel?: vscode.LogOutputChannel;
  private accountName?: Promise<string>;

  constructor(readonly extension: vscode.ExtensionContext) {
    const setup: Omit<EngineSetup, "role"> = {
      script: extension.asAbsolutePath("dist/engine.js"),
      nodePath: () => setting("nodePath"),
      env: () => (setting("llamaServerPath") ? { MISSTEP_LLAMA_SERVER: setting("llamaServerPath") } : {}),
      log: (text) => this.log.warn(text),
      host: hostOf((text) => this.log.info(text)),
    };
    this.files = this.own(new EngineClient<FileMethods>({ ...setup, role: "files" }));
    this.modelEngine = this.own(new EngineClient<ModelMethods>({ ...setup, role: "models" }));
    this.models = new Models(this.modelEngine, extension.secrets, () => offerCuda(extension.globalState));
    this.labelling = new Labelling(this.files, () => this.labeller());
    this.own(
      onSettingsChange(["model", "device", "gpu", "thresholds", "reducer", "judge.rateAutomatically"], () =>
        this.announceModelChange(),
      ),
    );
    this.own(onSettingsChange(["nodePath", "llamaServerPath"], () => this.restartModels()));
  }

  get log(): vscode.LogOutputChannel {
    return (this.channel ??= this.own(vscode.window.createOutputChannel("Misstep", { log: true })));
  }

  own<T extends { dispose(): unknown }>(disposable: T): T {
    this.extension.subscriptions.push(disposable);
    return disposable;
  }

  announceModelChange(): void {
    this.modelsChanged.fire();
  }

  restartModels(): void {
    this.models.gpuFailure = undefined;
    this.modelEngine.dispose();
    this.announceModelChange();
  }

  async labeller(): Promise<string> {
    return setting("labeller").trim() || (this.accountName ??= defaultLabeller());
  }

  /** A file with the field mapping that was chosen for it. */
  source(path: string): Source {
    const remembered = this.extension.globalState.get<ReadOptions>(`read ${path}`);
    return { path, read: { splitBy: setting("splitBy", vscode.Uri.file(path)), ...remembered } };
  }

  /** The same for an operation, which may also read files that one of its options names. */
  input(files: string[], ...others: string[]): Input {
    const reads = [...files, ...others].map((path) => [path, this.source(path).read] as const);
    return { files, read: reads.length === 1 ? reads[0][1] : { byFile: Object.fromEntries(reads) } };
  }

  async rememberReading(path: string, read: ReadOptions): Promise<void> {
    await this.extension.globalState.update(`read ${path}`, read);
  }

  async moveReadings(from: string, to: string): Promise<void> {
    const { globalState } = this.extension;
    for (const key of globalState.keys()) {
      const moved = movedPath(key, `read ${from}`, `read ${to}`);
      if (moved)
        await Promise.all([
          globalState.update(moved, globalState.get(key)),
          globalState.update(key, undefined),
        ]);
    }
  }

  /** A file's images are found from its folder, and must lie inside its workspace. */
  imagePlace(path: string): ImagePlace {
    return imagePlaceOf(path, vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path))?.uri.fsPath);
  }

  /** Shows a failure, unless it is only that the user cancelled. */
  readonly report = (error: unknown): void => {
    if (isCancellation(error)) return;
    this.log.error((error as Error).stack ?? String(error));
    // With a button, VS Code shows the whole message rather than its first line.
    complain(messageOf(error), { "Show Log": () => this.log.show() });
  };
}
