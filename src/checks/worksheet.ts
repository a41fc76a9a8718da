import type { Solution } from "../solution/types";
import type { Claim } from "./claim";
import type { Edition } from "./editions";
import { type Conventions, conventionsOf } from "./numbers/conventions";
import { type Chain, type ReadText, readTexts } from "./text/chains";
import { inFormatOf, usesDecimalComma, withDecimalPoints, withNarrowSigns } from "./text/number-format";
import { type Finding, type Hint, NO_TALLIES, type StepCheck, type Tally } from "./types";
import { ENGLISH } from "./words/english";
import type { Language } from "./words/language";
import { languageOf } from "./words/recognise";

/** Each claim that fails goes through every rule, so a text of nothing but false sums needs a bound. */
const MAX_CLAIMS_PER_STEP = 200;

/** A solution's formulas, and what the checks have to say about them so far. */
export class Worksheet {
  readonly problem: ReadText;
  readonly steps: ReadText[];
  /** Every chain in reading order, the problem's first. */
  readonly chains: Chain[];
  readonly checks: (StepCheck & { tallies: Record<Tally, number> })[];
  /** Null for one that we have no lists for. */
  readonly language: Language | null;
  private readonly hasDecimalComma: boolean;
  private readonly challenged: number[];
  private readonly remembered = new Map<unknown, unknown>();

  constructor(
    solution: Solution,
    readonly edition: Edition,
  ) {
    const written = [solution.problem.trim().normalize(), ...solution.steps];
    this.language = languageOf(solution);
    this.hasDecimalComma = edition.number >= 2 && usesDecimalComma(solution, this.language);
    const narrow = edition.number >= 2 && this.language !== ENGLISH ? written.map(withNarrowSigns) : written;
    const texts = readTexts(this.hasDecimalComma ? narrow.map(withDecimalPoints) : narrow, edition);
    [this.problem, ...this.steps] = texts.map((read, at) => ({ ...read, text: written[at] }));
    this.chains = texts.flatMap((text) => text.chains);
    this.checks = this.steps.map(() => ({
      findings: [],
      hints: [],
      verified: 0,
      tallies: { ...NO_TALLIES },
    }));
    this.challenged = this.steps.map(() => 0);
  }

  get conventions(): Conventions {
    return this.once(conventionsOf);
  }

  /** Works out something about the whole solution, the first time that it is asked for. */
  once<T>(work: (sheet: Worksheet) => T): T {
    if (!this.remembered.has(work)) this.remembered.set(work, work(this));
    return this.remembered.get(work) as T;
  }

  /** The text of a step, or for −1 of the problem. */
  textOf(step: number): string {
    return (step < 0 ? this.problem : this.steps[step]).text;
  }

  verify(step: number, tally?: Tally): void {
    if (step < 0) return;
    this.checks[step].verified++;
    if (tally) this.tally(step, tally);
  }

  tally(step: number, tally: Tally): void {
    if (step >= 0) this.checks[step].tallies[tally]++;
  }

  hint(step: number, hint: Hint): void {
    const hints = this.checks[step]?.hints;
    if (hints?.every(({ message }) => message !== hint.message)) hints.push(hint);
  }

  /** Says that something in a step was passed over. */
  leaveUnchecked(step: number, what: string): void {
    this.hint(step, { kind: "unchecked", message: `not checked: ${what}` });
  }

  /** Puts a claim that fails before the rules. It is let go, or becomes a doubt, or is proved wrong. */
  challenge(claim: Claim): void {
    const { step, finding } = claim;
    if (step < 0) return;
    if (++this.challenged[step] > MAX_CLAIMS_PER_STEP)
      return this.leaveUnchecked(step, `the claims after the first ${MAX_CLAIMS_PER_STEP} that fail`);
    const objection = this.edition.rules.find((rule) => rule.applies(claim, this));
    if (!objection) return this.report(step, finding);
    if (
      objection.takesBack &&
      finding.fix &&
      this.edition.rules.every((rule) => rule.takesBack || !rule.applies(claim, this))
    )
      (this.checks[step].retracted ??= []).push(this.withFix(step, finding));
    if (!objection.doubt) return this.tally(step, "excused");
    const message = `as we read it, ${finding.message}. Not proved: ${objection.doubt}`;
    this.hint(step, { kind: finding.kind, message, span: finding.span, doubt: objection.name });
  }

  private report(step: number, finding: Finding): void {
    const { findings } = this.checks[step];
    if (findings.every(({ message }) => message !== finding.message))
      findings.push(this.withFix(step, finding));
  }

  /** With its fix written as the step writes its numbers. */
  private withFix(step: number, finding: Finding): Finding {
    if (!finding.fix) return finding;
    const text = this.hasDecimalComma
      ? finding.fix.text.replace(".", ",")
      : inFormatOf(this.steps[step].text, finding.fix);
    return { ...finding, fix: withEcho({ ...finding.fix, text }, this.steps[step].text) };
  }
}

/** In `<<48/2=26>>26` the result stands twice, and a fix must change both. */
function withEcho(fix: NonNullable<Finding["fix"]>, source: string): Finding["fix"] {
  const { start, end } = fix.span;
  const old = source.slice(start, end);
  const text = `${fix.text}>>${fix.text}`;
  if (source.endsWith(`=${old}>>`, start)) return { span: { start: start - old.length - 2, end }, text };
  return source.startsWith(`>>${old}`, end) ? { span: { start, end: end + old.length + 2 }, text } : fix;
}
