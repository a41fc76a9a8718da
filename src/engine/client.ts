import { type ChildProcess, fork } from "node:child_process";
import { homedir } from "node:os";
import { causeOf, RunError } from "../support/errors";
import type { Job } from "../support/job";
import type { AnyMethods, FromEngine, Role, ToEngine } from "./protocol";
import { type Host, isRelayed, Relay, type ToHost } from "./relay";

/** The process ended under a call. The next call starts a new one. */
export class EngineCrash extends RunError {
  override name = "EngineCrash";
  /** It crashed by itself, rather than being killed. */
  readonly isNativeFault: boolean;

  constructor(code: number | null, signal: NodeJS.Signals | null) {
    const cause =
      signal === "SIGKILL" ? "it was killed, perhaps for lack of memory" : (signal ?? `exit code ${code}`);
    super(`Misstep's engine stopped (${cause}). Labels and saved results are safe: try again to go on.`);
    this.isNativeFault = signal !== "SIGKILL" && signal !== "SIGTERM" && code !== 1;
  }
}

export interface CallOptions<Update> extends Omit<Job, "giveWay"> {
  onUpdate?(update: Update): void;
}

export interface EngineSetup {
  script: string;
  role: Role;
  /** A Node.js binary to run it with, in place of this process's own. */
  nodePath?(): string | undefined;
  /** Variables to set for it, beside this process's own. */
  env?(): NodeJS.ProcessEnv;
  log(text: string): void;
  host?: Host;
}

interface PendingCall extends CallOptions<unknown> {
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Left alone, V8 lets the garbage of streaming rows grow to several times what is in use. */
const LEAN_HEAP = ["--heap-growing-percent=30", "--max-semi-space-size=8"];

/** Typed calls to an engine process, which starts on first use. */
export class EngineClient<Methods extends AnyMethods<Methods>> {
  private child?: ChildProcess;
  private relay?: Relay;
  private readonly pending = new Map<number, PendingCall>();
  private nextId = 0;

  constructor(private readonly setup: EngineSetup) {}

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Cancelling rejects at once, and the engine drops the work at its next checkpoint. */
  async call<Name extends keyof Methods & string>(
    method: Name,
    params: Methods[Name]["params"],
    options: CallOptions<Methods[Name]["update"]> = {},
  ): Promise<Methods[Name]["result"]> {
    const { signal } = options;
    signal?.throwIfAborted();
    const id = this.nextId++;
    const child = (this.child ??= this.start());
    // A failed send means that the process has ended, which `exit` reports.
    const send = (message: ToEngine): void => void child.send(message, () => undefined);
    const cancel = (): void => {
      send({ id, cancel: true });
      this.pending.get(id)?.reject(signal!.reason);
    };
    this.relay?.tellNetwork();
    signal?.addEventListener("abort", cancel);
    try {
      return await new Promise((resolve, reject) => {
        this.pending.set(id, { ...options, resolve, reject });
        send({ id, method, params });
      });
    } finally {
      this.pending.delete(id);
      signal?.removeEventListener("abort", cancel);
    }
  }

  /** Ends the process in good order; one that is stuck in native code is killed a little later. */
  dispose(): void {
    const { child } = this;
    this.end(child, new DOMException("The engine was stopped.", "AbortError"));
    if (child?.connected) child.disconnect();
    setTimeout(() => child?.kill("SIGKILL"), 5000).unref();
  }

  private start(): ChildProcess {
    const { script, role, nodePath, env, log, host } = this.setup;
    const child = fork(script, [role], {
      // Not the workspace: no model name or library may resolve to a file that a repository put there.
      cwd: homedir(),
      execPath: nodePath?.() || undefined,
      env: { ...process.env, ...env?.() },
      execArgv: LEAN_HEAP,
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    child.stderr?.on("data", (text: Buffer) => log(text.toString().trimEnd()));
    const relay = (this.relay = host && new Relay(host, (message) => child.send(message, () => undefined)));
    child.on("message", (message: FromEngine | ToHost) =>
      isRelayed<ToHost>(message) ? relay?.receive(message) : this.receive(message),
    );
    child.on("error", (error) =>
      this.end(
        child,
        new RunError(`Misstep's engine cannot start with ${child.spawnfile}: ${causeOf(error)}.`),
      ),
    );
    child.on("exit", (code, signal) => this.end(child, new EngineCrash(code, signal)));
    return child;
  }

  private end(child: ChildProcess | undefined, error: Error): void {
    if (child !== this.child) return;
    this.child = undefined;
    this.relay?.close();
    if (error instanceof RunError) this.setup.log(error.message);
    for (const call of this.pending.values()) call.reject(error);
  }

  private receive(message: FromEngine): void {
    const call = this.pending.get(message.id);
    if ("result" in message) call?.resolve(message.result);
    else if ("error" in message) call?.reject(Object.assign(new Error(), message.error));
    else if ("update" in message) call?.onUpdate?.(message.update);
    else if ("progress" in message) call?.onProgress?.(message.progress);
    else call?.onNotice?.(message.notice);
  }
}
