import type { Solution, Span } from "../solution/types";
import { type Chain, type ReadText, readTexts, type Side } from "./text/chains";
import { type Finding, type Hint, NO_TALLIES, type StepCheck, type Tally } from "./types";

/** Two neighbouring sides of a chain. */
export interface Link {
  left: Side;
  sign: string;
  right: Side;
  chain: Chain;
  /** The index of `left` among the chain's sides. */
  position: number;
}

const SUPPOSES =
  /\b(?:if|whether|suppos\w+|assum\w+|were|would|wants?|needs?(?! to \w+ .)|requires?|such that|so that|try|trying|test|testing|is it true|does|cannot|not|never|mistakenly|incorrectly|wrongly|claim\w*)(?: that| we have| we had| have| get| mean| imply| give)?(?: :| \n)*$/;
const TRIES = /\b(?:check|verif|test|try|plug|(?:for|if|when) \W{0,4}[a-z] ?=)/i;
const REJECTS =
  /\b(?:false|untrue|not (?:true|correct|valid|possible|equal|hold|satisf\w+|work|right|a (?:valid )?solution|the case|match|consistent)|(?:does|do|is|ca)n['’]t|contradict\w*|impossible|incorrect|invalid|absurd|wrong|mistake|inconsisten\w+|no (?:real |integer )?solutions?|extraneous|fails?|never|cannot)\b|(?<!\bfor \W{0,3}[a-z] ?)(?:\\neq?\b|≠)|\\not\b|^[^a-z]{0,12}(?:\?|no\b)/i;

/** A solution's formulas, and what the checks have to say about them so far. */
export class Worksheet {
  readonly problem: ReadText;
  readonly steps: ReadText[];
  /** Every chain in reading order, the problem's first. */
  readonly chains: Chain[];
  readonly checks: Required<StepCheck>[];

  constructor({ problem, steps }: Solution) {
    const texts = readTexts([problem.trim().normalize(), ...steps]);
    [this.problem, ...this.steps] = texts;
    this.chains = texts.flatMap((text) => text.chains);
    this.checks = steps.map(() => ({ findings: [], hints: [], verified: 0, tallies: { ...NO_TALLIES } }));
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
    this.checks[step]?.hints.push(hint);
  }

  /** Records a false claim, unless the writer only supposes it (in `lead`) or goes on to reject it. */
  refute(step: number, lead: string, finding: Finding): void {
    if (step < 0) return;

    if (SUPPOSES.test(lead.slice(-60)) || REJECTS.test(this.textAfter(step, finding.span)))
      this.tally(step, "excused");
    else this.report(step, finding);
  }

  /** Records an error that no supposition or later rejection would excuse. */
  report(step: number, finding: Finding): void {
    const { findings } = this.checks[step];
    if (findings.some(({ message }) => message === finding.message)) return;
    findings.push(finding.fix ? { ...finding, fix: withEcho(finding.fix, this.steps[step].text) } : finding);
  }

  /** Where a claim would be rejected. A trial may take several lines to come to nothing. */
  private textAfter(step: number, { start, end }: Span): string {
    const { text } = this.steps[step];
    const isTrial = TRIES.test(text.slice(Math.max(0, start - 200), start));
    const rest = text.slice(end, end + (isTrial ? 400 : 160));
    const following = this.steps
      .slice(step + 1, step + (isTrial ? 4 : 2))
      .map(({ text }) => text.slice(0, 250));
    const next = following.join(" ").slice(0, isTrial ? 250 : 80);
    return rest.length < (isTrial ? 250 : 60) ? `${rest} ${next}` : rest;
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

export function linksOf(chain: Chain): Link[] {
  const links: Link[] = [];
  chain.signs.forEach((sign, position) => {
    const left = chain.sides[position];
    const right = chain.sides[position + 1];
    if (left && right) links.push({ left, sign, right, chain, position });
  });
  return links;
}

/** The whole claim; only its right side where the left one is in an earlier step or formula. */
export function spanOf({ left, right, chain }: Link): Span {
  return {
    start: left.step === right.step && left.start >= chain.start ? left.start : right.start,
    end: right.end,
  };
}
