import type { Language } from "./language";

const GERMAN: Language = {
  name: "German",
  marks:
    "der, und, ist, das, ein, eine, wir, wie, viele, für, von, sie, den, insgesamt, gleich, mit, zu, sind",
  hasDecimalComma: true,
  supposing: "wenn, falls, ob, angenommen, annahme, wäre, müsste, nehmen wir an, prüfe*, teste*",
  rejecting: "falsch, widerspr*, unmöglich, fehler, nicht, keine lösung, zu klein|groß|niedrig|hoch",
  operating:
    "mal, plus, minus, geteilt, durch, hoch, rest, basis, hälfte, doppelte*, drittel, viertel, wurzel",
};

const FRENCH: Language = {
  name: "French",
  marks: "le, les, et, est, une, des, nous, donc, il, elle, pour, du, combien, sont, soit, chaque, avec",
  hasDecimalComma: true,
  supposing: "si, suppos*, essay*, test*, vérifi*, faudrait, aurait",
  rejecting: "faux, fausse, contradict*, impossible, absurde, erreur, pas, trop",
  operating:
    "fois, plus, moins, divisé*, multiplié*, reste de, base, moitié, double, triple, tiers, quart, racine",
};

const SPANISH: Language = {
  name: "Spanish",
  marks: "el, los, las, que, es, por, para, como, una, cuántos, cuántas, cuánto, entonces, tiene, cada, del",
  hasDecimalComma: true,
  supposing: "si, supon*, prob*, comprob*, tendría*, sería",
  rejecting: "falso, falsa, contradic*, imposible, absurdo, error, no, incorrect*, demasiado",
  operating:
    "veces, más, menos, dividido, multiplicado, entre, resto, residuo, base, mitad, doble, triple, raíz",
};

const RUSSIAN: Language = {
  name: "Russian",
  marks: /[а-яё]/g,
  hasDecimalComma: true,
  supposing: "если, ли, пусть, предполож*, допуст*, провер*, бы",
  rejecting: "неверн*, ложн*, противореч*, невозможн*, ошибк*, не, нет, слишком",
  operating: "плюс, минус, умнож*, раздел*, делить, остат*, основани*, половин*, вдвое, втрое, треть, корень",
};

const CHINESE: Language = {
  name: "Chinese",
  marks: /[\u4e00-\u9fff]/g,
  hasDecimalComma: false,
  supposing: "如果, 若, 假设, 假如, 假定, 是否, 要使, 尝试, 检验, 验证",
  rejecting: "舍, 矛盾, 不成立, 不符, 不合, 不满足, 不可能, 不正确, 不对, 不等, 错, 无解, 排除",
  operating: "乘, 除以, 加上, 减去, 余, 进制, 一半, 倍, 平方, 立方, 分之, 折",
};

export const OTHER_LANGUAGES = [GERMAN, FRENCH, SPANISH, RUSSIAN, CHINESE];

/** Common words and letters of languages for which we have no lists. */
export const UNLISTED = {
  words: `di, che, sono, della, per il, um, uma, com, não, são, het, een, van, zijn, och, att, är, jest, się, bir, ve,
    için, dan, yang, adalah, là, của, ya, kwa, ni`,
  letters: /[\u0590-\u1dff\u3040-\u30ff\uac00-\ud7ffіїєґ]/g,
};
