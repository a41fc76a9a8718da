/**
 * Sends a page the changes of its state no faster than it draws them. Changes that wait are merged, so a slow page or
 * connection shows the present and never works through a backlog.
 */
export class Outbox<State> {
  private waiting?: Partial<State>;
  private isAwaited = false;
  private readonly whenIdle: (() => void)[] = [];

  constructor(private readonly deliver: (change: Partial<State>) => void) {}

  send(change: Partial<State>): void {
    this.waiting = { ...this.waiting, ...change };
    if (!this.isAwaited) this.drawn();
  }

  /** Resolves once the page has drawn all that it was sent. */
  idle(): Promise<void> {
    return new Promise((resolve) => (this.isAwaited ? this.whenIdle.push(resolve) : resolve()));
  }

  /** Call when the page says that it has drawn what it was sent, or has loaded anew. */
  drawn(): void {
    const { waiting } = this;
    [this.waiting, this.isAwaited] = [undefined, waiting !== undefined];
    if (waiting) this.deliver(waiting);
    else for (const resolve of this.whenIdle.splice(0)) resolve();
  }
}
