/** A key as `KeyboardEvent` names it. */
export interface KeyPress {
  key: string;
  shiftKey?: boolean;
}

export interface Shortcut {
  /** In lower case; the first is the one shown. */
  keys: string[];
  title: string;
  run(): void;
}

/** What a key needs that has not come yet. The rating and the outline come from a model's engine, which can be slow. */
export type Awaited = "extension" | "outline" | "rating";

/** What keys act on: the panel's solution, or a dataset's rows. */
export interface KeyTarget {
  readonly shortcuts: Shortcut[];
  awaitedBy(key: string): Awaited | undefined;
  /** Takes the key as text if a note is being written, and says whether it did. */
  type(press: KeyPress): boolean;
}

const EDITING_KEYS = ["Enter", "Backspace", "Delete", "Escape"];

const nameOf = ({ key }: KeyPress): string => (key.length === 1 ? key.toLowerCase() : key);
export const isCharacter = (key: string): boolean => [...key].length === 1;

/**
 * Plays keys in the order in which they were pressed, each once all that it depends on has come. So what a series
 * of keys does is the same however fast it is typed.
 */
export class Keyboard {
  /** What the first held key is waiting for. */
  awaited?: Awaited;
  private held: KeyPress[] = [];
  private isPlaying = false;

  constructor(
    readonly target: KeyTarget,
    private readonly onChange: () => void,
  ) {}

  get heldKeys(): number {
    return this.held.length;
  }

  /** Says whether the key was taken. One that was not is the browser's. */
  press(press: KeyPress): boolean {
    const { key } = press;
    if (key === "Escape" && this.awaited && this.awaited !== "extension") this.drop();
    else if (this.held.length > 0 || !this.target.type(press)) {
      // What a held key means is not known yet: it may be for another kind of row, or a note's text.
      const mayCount = this.held.length > 0 ? EDITING_KEYS.includes(key) || isCharacter(key) : false;
      const isEarly = /^[^\s?]$/.test(key) && this.target.awaitedBy(nameOf(press));
      if (!mayCount && !isEarly && !this.shortcutFor(press)) return false;
      this.held.push(press);
      this.play();
    }
    return true;
  }

  /** Call whenever something that a key may be waiting for has come. */
  play(): void {
    if (this.isPlaying || this.held.length === 0) return;
    this.isPlaying = true;
    try {
      while (this.held.length > 0) {
        const [press] = this.held;
        const isText = this.target.type(press);
        this.awaited = isText ? undefined : this.target.awaitedBy(nameOf(press));
        if (this.awaited) break;
        this.held.shift();
        if (!isText) this.shortcutFor(press)?.run();
      }
    } finally {
      this.isPlaying = false;
      this.onChange();
    }
  }

  /** For when the held keys would no longer land where they were meant to. */
  drop(): void {
    [this.held, this.awaited] = [[], undefined];
    this.onChange();
  }

  private shortcutFor(press: KeyPress): Shortcut | undefined {
    return this.target.shortcuts.find(({ keys }) => keys.includes(nameOf(press)));
  }
}
