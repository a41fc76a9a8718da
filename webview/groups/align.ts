/** A run of two solutions' steps: one step of each that say much the same, or what each says between two such. */
export interface Stretch {
  a: number[];
  b: number[];
  /** "differs" is the same move with another result. */
  kind: "agrees" | "differs" | "apart";
}

/** Steps that share less than this are not the same move. */
const LEAST_LIKENESS = 0.34;
/** A term that stands in more steps than this tells none apart. */
const COMMONEST = 60;
const NUMBER = /\d+(?:\.\d+)?/g;
const MARKER = /^[#*\s]*(?:step\s*\d+|\d+[.)](?=\s))/i;

const plain = (step: string): string =>
  step
    .replace(MARKER, "")
    .replace(/\\[a-z]+|(?<=\d),(?=\d{3})/gi, "")
    .toLowerCase();
const termsOf = (step: string): Set<string> =>
  new Set(plain(step).match(/\d+(?:\.\d+)?|\p{sc=Han}|\p{L}{3,}/gu) ?? []);

/** Lines two solutions up where they agree, keeping the order of both. */
export function align(a: string[], b: string[]): Stretch[] {
  const stretches: Stretch[] = [];
  const between = (from: number, to: number): number[] =>
    Array.from({ length: to - from }, (_, at) => from + at);
  let [nextA, nextB] = [0, 0];
  for (const [i, j] of [...matches(likenesses(a, b), a.length, b.length), [a.length, b.length]]) {
    if (i > nextA || j > nextB) stretches.push({ a: between(nextA, i), b: between(nextB, j), kind: "apart" });
    if (i < a.length) stretches.push({ a: [i], b: [j], kind: endAlike(a[i], b[j]) ? "agrees" : "differs" });
    [nextA, nextB] = [i + 1, j + 1];
  }
  return stretches;
}

/** A step's last number is its result. Two steps differ if neither has the other's. */
function endAlike(a: string, b: string): boolean {
  const [own, other] = [a, b].map((step): string[] => plain(step).match(NUMBER) ?? []);
  return own.length === 0 || other.length === 0 || other.includes(own.at(-1)!) || own.includes(other.at(-1)!);
}

/** For each two steps, the cosine of their terms, in which rare terms and numbers weigh most. */
function likenesses(a: string[], b: string[]): Float32Array {
  const terms = [a, b].map((steps) => steps.map(termsOf));
  const places = new Map<string, [number[], number[]]>();
  for (const [side, steps] of terms.entries())
    for (const [step, own] of steps.entries())
      for (const term of own) (places.get(term) ?? places.set(term, [[], []]).get(term)!)[side].push(step);
  const weightOf = (term: string): number => {
    const [inA, inB] = places.get(term)!;
    return (
      (/\d/.test(term) ? 1.5 : 1) * Math.log(1 + (a.length + b.length) / Math.max(2, inA.length + inB.length))
    );
  };
  const [sizesA, sizesB] = terms.map((steps) =>
    steps.map((own) => Math.sqrt([...own].reduce((total, term) => total + weightOf(term), 0))),
  );
  const table = new Float32Array(a.length * b.length);
  for (const [term, [inA, inB]] of places) {
    if (inA.length + inB.length > COMMONEST) continue;
    const weight = weightOf(term);
    for (const i of inA) for (const j of inB) table[i * b.length + j] += weight / (sizesA[i] * sizesB[j]);
  }
  return table;
}

/** The pairs, rising on both sides, whose likeness adds up to most. */
function matches(table: Float32Array, rows: number, columns: number): [number, number][] {
  const width = columns + 1;
  const best = new Float32Array((rows + 1) * width);
  const gain = (i: number, j: number): number =>
    table[i * columns + j] >= LEAST_LIKENESS ? table[i * columns + j] + best[(i + 1) * width + j + 1] : 0;
  for (let i = rows - 1; i >= 0; i--)
    for (let j = columns - 1; j >= 0; j--)
      best[i * width + j] = Math.max(gain(i, j), best[(i + 1) * width + j], best[i * width + j + 1]);
  const pairs: [number, number][] = [];
  for (let [i, j] = [0, 0]; i < rows && j < columns && best[i * width + j] > 0;) {
    if (Math.fround(gain(i, j)) === best[i * width + j]) pairs.push([i++, j++]);
    else if (best[(i + 1) * width + j] === best[i * width + j]) i++;
    else j++;
  }
  return pairs;
}
