// As much of VS Code as the label host needs.

const nothing = { dispose() {} };

export class EventEmitter {
  listeners = new Set<any>();
  event = (listener) => (this.listeners.add(listener), { dispose: () => this.listeners.delete(listener) });
  fire = (value) => this.listeners.forEach((listener) => listener(value));
}
export const Disposable = { from: () => nothing };
export const workspace = {
  isTrusted: true,
  getConfiguration: () => ({ get: () => "" }),
  onDidGrantWorkspaceTrust: () => nothing,
  onDidChangeConfiguration: () => nothing,
};
