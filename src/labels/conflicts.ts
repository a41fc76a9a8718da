import { count } from "../support/words";
import type { Conflict } from "./decide";
import type { ConflictReport } from "./types";

/** The conflicts that one command met. Each counts once, however many rows or passes lead to it. */
export class ConflictTally {
  /** Whose labels came first; unset until a log has been read. */
  labeller?: string;
  private readonly settledBy = new Map<string, string | undefined>();
  private readonly people = new Set<string>();

  add(file: string, { key, people, winner }: Conflict): void {
    this.settledBy.set(`${file} ${key}`, winner);
    for (const person of people) this.people.add(person);
  }

  report(): ConflictReport {
    const { labeller = null } = this;
    const total = this.settledBy.size;
    const byLabeller = [...this.settledBy.values()].filter((winner) => winner === labeller).length;
    const figures = { count: total, labeller, byLabeller, byLatest: total - byLabeller };
    const people = [...this.people].sort();
    return { ...figures, people, summary: total > 0 ? summaryOf(figures, people) : null };
  }
}

function summaryOf(figures: Omit<ConflictReport, "people" | "summary">, people: string[]): string {
  const { labeller, byLabeller, byLatest } = figures;
  const ways = [
    byLabeller > 0 && `${byLabeller} by the label of ${labeller}`,
    byLatest > 0 && `${byLatest} by the latest label, since ${labeller} gave none there`,
  ];
  const names = new Intl.ListFormat("en-GB").format(people);
  return `Settled ${count(figures.count, "conflict")} between ${names}: ${ways.filter(Boolean).join(", and ")}.`;
}
