/**
 * Kinds of word, so that what the model learns of "perhaps" carries over to "presumably". Their weights are
 * learnt; only the grouping is ours. A word that ends in * stands for all that begin so.
 */
const KINDS = {
  hedge:
    "might may maybe perhaps seem* likely probabl* possibly suggest* appear* presumabl* typically usually generally often roughly essentially intuitive* reasonabl* guess* potential* ideally somewhat",
  retreat:
    "mistake* error* incorrect* wrong reconsider* reevaluat* recheck* re-evaluat* re-examin* reassess* revisit* misunderst* misinterpret* oversight correction corrected correctly rethink* wait actually instead discrepanc* confusion realiz* adjust*",
  contrast: "however but although though yet unfortunately despite",
  impasse: "contradict* impossible inconsisten* invalid cannot can't doesn't isn't",
  negation: "not no never neither nor none",
  shortcut:
    "assum* simplicity symmetry pattern* trial inspection known obvious* clearly easily straightforward complex complicated difficult numerical* computational calculator software tedious directly insight* strateg* approach*",
  reason: "since because as implies means implying meaning follows due",
  conclusion: "therefore thus hence so conclu* consequently",
  observation: "note notice observ* see recogni* consider*",
  universal: "all every each any always only must exactly unique* never",
  extreme: "maxim* minim* largest smallest greatest least most optim* best worst fewest longest shortest",
  plan: "need let's start begin first determine solve follow steps step-by-step break understand analyz* want goal",
  given: "given problem states know told according",
  naming: "let denote* define* call represent*",
  manipulation:
    "simplif* expand* factor factoring combin* rearrang* rewrit* sides isolat* distribut* cancel*",
  substitution: "substitut* plug*",
  calculation: "calculat* comput* add adding subtract* multiply* divid* sum total",
  theorem: "theorem formula* propert* identity rule law definition recall principle inequality",
  verification: "check* verif* confirm* test* try trying satisf* valid works",
  cases: "case* if suppose either otherwise scenario*",
  counting:
    "ways choose choices chosen arrang* combinations permutation* count* distinct pairs outcomes select* configuration*",
  probability: "probability expected random* independent*",
  geometry:
    "triangle* angle* circle* perpendicular parallel tangent midpoint similar congruent bisect* vertex vertices diagonal* radius side hypotenuse polygon segment* quadrilateral",
  integers:
    "divisib* divisor* divides prime* modulo mod pmod remainder* multiple* digit* gcd integer* even odd",
  game: "player* game move* win* grid board cell* color* graph edge* operation*",
  proof: "prove proof show induction function* polynomial* sequence* exist*",
  rounding: "approx* round* nearest about estimat*",
  comparison: "more less fewer than twice half times remaining left rest each per",
  answer: "answer boxed final finally",
  elision: "ldots cdots dots etc similarly continu* forth",
  glue: "the of and to is in that we for this it are be with by as can have from so on at an has or there which will he she they was",
};

export const WORD_KINDS = Object.keys(KINDS) as (keyof typeof KINDS)[];

const [WHOLE, PREFIXES] = [new Map<string, number[]>(), new Map<string, number[]>()];
Object.values(KINDS).forEach((words, kind) => {
  for (const word of words.split(" ")) {
    const [table, key] = word.endsWith("*") ? [PREFIXES, word.slice(0, -1)] : [WHOLE, word];
    table.set(key, [...(table.get(key) ?? []), kind]);
  }
});

/** The places in WORD_KINDS of the kinds that a lower-case word is of. */
export function kindsOf(word: string): number[] {
  const kinds = new Set(WHOLE.get(word));
  for (let length = 3; length <= Math.min(word.length, 14); length++) {
    for (const kind of PREFIXES.get(word.slice(0, length)) ?? []) kinds.add(kind);
  }
  return [...kinds];
}
