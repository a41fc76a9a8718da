import type { SectionKind } from "./types";

/** How a step that turns the work another way begins. The strongest that fits counts. */
interface Cue {
  kind: SectionKind;
  strength: number;
  /** Each is looked for in the step's first sentences; `^` ties it to the start, after any filler. */
  phrases: string[];
}

const LET_ME = String.raw`(?:let(?: me|['’]s| us)|i(?: should| need to| will|['’]ll| want to)|we (?:should|need to|can|must)) (?:just |quickly |also |now |first )?`;

const CUES: Cue[] = [
  {
    kind: "revision",
    strength: 4,
    phrases: [
      String.raw`\b(?:i|we)(?:['’]ve)? (?:must have |might have |may have |have )?(?:made (?:a|an|some) (?:\w+ )?(?:mistake|error)|messed up|mis(?:calculated|read|interpreted|understood|counted|applied))`,
      String.raw`\b(?:that|this)(?:['’]s| is| seems| must be) (?:wrong|incorrect|not (?:right|correct)|a contradiction|impossible)`,
      String.raw`\b(?:that|this) (?:can['’]?n?o?t be|contradicts|does(?:n['’]t| not) (?:make sense|seem right|work|match|add up))`,
      String.raw`\b(?:there(?:['’]s| is| must be) (?:a|an) (?:mistake|error|contradiction)|something(?:['’]s| is) (?:wrong|off)|start (?:over|again)|go back|backtrack|reconsider|rethink)`,
      "我(?:可能)?(?:算|想|搞|弄)错|这不对|出错了|重新(?:考虑|思考|开始)",
      "das (?:ist falsch|stimmt nicht)|je me suis trompé|me equivoqué|я ошиб",
    ],
  },
  {
    kind: "check",
    strength: 3,
    phrases: [
      `${LET_ME}(?:double[- ]check|cross[- ](?:check|verify)|verify|confirm|re-?check|make sure|validate|check (?:again|my|our|that again|this again|the (?:calc|arith|steps|answer|result)))`,
      String.raw`^(?:just )?to (?:be (?:sure|thorough|safe|certain)|make sure|verify|confirm|double[- ]check|check)`,
      String.raw`^(?:double[- ]check|sanity check|quick check|verif(?:y|ying|ication))\b`,
      "验证|验算|检查一下|检验|確認",
      "überprüfen|zur probe|vérifions|verifiquemos|comprobemos|проверим",
    ],
  },
  {
    kind: "attempt",
    strength: 3,
    phrases: [
      String.raw`\b(?:another|a different|an alternative|a better|a simpler|an easier|alternative) (?:approach|way|method|idea|strategy|thought)`,
      String.raw`^(?:#+ |\*\*)?(?:approach|method|attempt|case|step|part) [\dA-Z]\b`,
      "另一种(?:方法|思路)|换(?:个|一种)(?:方法|思路|角度)",
      "anderer ansatz|autre (?:approche|méthode)|otro (?:enfoque|método)|другой (?:способ|подход)",
    ],
  },
  {
    kind: "attempt",
    strength: 2,
    phrases: [
      String.raw`^(?:alternatively|instead)\b`,
      `${LET_ME}(?:try|test|check|use|consider|set up|denote|define|approach|start|compute|find|solve|look at|parametri[sz]e)`,
      "^(?:或者|也许|首先|接下来)",
      "^(?:alternativ|sinon|alternativamente|или же)",
    ],
  },
  {
    kind: "revision",
    strength: 2,
    phrases: [
      String.raw`^(?:but )?(?:wait|hold on|hang on|oops|oh wait|no,|actually)\b`,
      "^(?:等等|等一下|不对|不过|待って)",
      "^(?:moment|warte|attends|espera|подожди|стоп)",
    ],
  },
  {
    kind: "attempt",
    strength: 1,
    phrases: [
      String.raw`^(?:now|next|first|second|then|similarly|finally|recall|note that|let|we need|perhaps|maybe|suppose)\b`,
      "^(?:现在|然后|设)",
    ],
  },
];

const PATTERNS = CUES.map(({ phrases, ...cue }) => ({ ...cue, pattern: new RegExp(phrases.join("|"), "i") }));
const FILLER = /^(?:(?:okay|ok|alright|all right|so|hmm+|well|right|and|however|好的?|嗯)[,.，。]?\s*\b)+/i;
/** A cue further in is in passing, and does not set the step's course. */
const OPENING = 140;

export function cueOf(step: string): Omit<Cue, "phrases"> | undefined {
  const opening = step.slice(0, OPENING).replace(FILLER, "");
  return PATTERNS.find(({ pattern }) => pattern.test(opening));
}
