import type { StepInput } from "../scoring/builtin/network";
import { Column } from "../support/column";
import { asNumberKey } from "../support/hash";
import type { TrainingSolution, TrainingStep } from "./examples";
import { type Listed, listed } from "./listed";
import type { Spool } from "./spool";

const NO_INPUT = -1;

/** Solutions as a network sees them. Their inputs are on disk; memory holds a few numbers for each step. */
export class FeatureTable {
  private readonly domainNames: string[] = [];
  private readonly domainNumbers = new Map<string, number>();
  private denseSize = 0;

  // By solution.
  private readonly problems = new Column(Float64Array);
  private readonly stepEnds = new Column(Uint32Array);
  // By step.
  private readonly records = new Column(Int32Array);
  private readonly targets = new Column(Float64Array);
  private readonly domains = new Column(Uint32Array);
  /** The steps that have both an input and a label. */
  private readonly labelled = new Column(Uint32Array);

  constructor(private readonly spool: Spool) {}

  /** `problem` must be a fingerprint, and there must be a step. */
  add({ problem, domain, inputs, targets }: TrainingSolution): void {
    if (!this.domainNumbers.has(domain)) this.domainNumbers.set(domain, this.domainNames.push(domain) - 1);
    for (const [at, input] of inputs.entries()) {
      if (input) this.denseSize = input.dense.length;
      if (input && targets[at] !== null) this.labelled.push(this.records.length);
      this.records.push(input ? this.spool.add(input.dense, input.words) : NO_INPUT);
      this.targets.push(targets[at] ?? NaN);
      this.domains.push(this.domainNumbers.get(domain)!);
    }
    this.problems.push(asNumberKey(problem));
    this.stepEnds.push(this.records.length);
  }

  get steps(): Listed<TrainingStep> {
    return listed(this.labelled.length, (index) => {
      const step = this.labelled.get(index);
      return { input: this.inputOf(step)!, target: this.targets.get(step), domain: this.domainOf(step) };
    });
  }

  get solutions(): Listed<TrainingSolution> {
    return listed(this.problems.length, (index) => {
      const first = index === 0 ? 0 : this.stepEnds.get(index - 1);
      const steps = Array.from({ length: this.stepEnds.get(index) - first }, (_, at) => first + at);
      return {
        problem: String(this.problems.get(index)),
        domain: this.domainOf(first),
        inputs: steps.map((step) => this.inputOf(step)),
        targets: steps.map((step) => (Number.isNaN(this.targets.get(step)) ? null : this.targets.get(step))),
      };
    });
  }

  private domainOf(step: number): string {
    return this.domainNames[this.domains.get(step)];
  }

  private inputOf(step: number): StepInput | null {
    const record = this.records.get(step);
    if (record === NO_INPUT) return null;
    const { buffer, byteOffset, length } = this.spool.read(record);
    const dense = new Float32Array(buffer, byteOffset, this.denseSize);
    const wordCount = (length - dense.byteLength) / Uint16Array.BYTES_PER_ELEMENT;
    return { dense, words: new Uint16Array(buffer, byteOffset + dense.byteLength, wordCount) };
  }
}
