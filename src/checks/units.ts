/** Units by what they measure. Each entry lists the spellings of one unit, without a plural "s". */
const MEASURES: Record<string, string> = {
  time: "second,sec minute,min hour,hr,h day week month year,yr decade",
  length:
    "millimeter,millimetre,mm centimeter,centimetre,cm meter,metre,m kilometer,kilometre,km inch,inche foot,feet,ft yard,yd mile,mi",
  mass: "milligram,mg gram,g kilogram,kilo,kg ounce,oz pound,lb ton,tonne",
  volume: "milliliter,millilitre,ml liter,litre,l teaspoon,tsp tablespoon,tbsp cup pint quart gallon,gal",
  money: "cent,penny,pennie nickel dime quarter dollar,usd euro",
  angle: "degree,deg radian,rad",
  count: "pair dozen hundred thousand,k million billion trillion percent",
};

export const SCALES = new Map(
  Object.entries({ hundred: 2, thousand: 3, million: 6, billion: 9, trillion: 12 }).map(([word, zeros]) => [
    word,
    `1${"0".repeat(zeros)}`,
  ]),
);

export interface Unit {
  measure: string;
  name: string;
}

const UNITS = new Map(
  Object.entries(MEASURES).flatMap(([measure, units]) =>
    units.split(" ").flatMap((unit) => {
      const spellings = unit.split(",");
      return spellings.map((spelling): [string, Unit] => [spelling, { measure, name: spellings[0] }]);
    }),
  ),
);

export function unitsAmong(words: readonly string[]): Unit[] {
  return words.flatMap((word) => UNITS.get(word) ?? UNITS.get(word.replace(/s$/, "")) ?? []);
}

/** Whether both say what they count, and not the same: "cm" and "m", "cm" and "square cm", "apples" and "pears". */
export function unitsConflict(a: readonly string[], b: readonly string[]): boolean {
  if (a.length === 0 || b.length === 0) return false;
  const [first, second] = [a, b].map((words) => {
    const power = words.some((word) => /^(?:sq|square)$/.test(word))
      ? "²"
      : words.includes("cubic")
        ? "³"
        : "";
    return unitsAmong(words)
      .map(({ name }) => name + power)
      .join();
  });
  const stem = (word: string): string => word.replace(/e?s?$/, "");
  return first || second ? first !== second : !a.some((word) => b.map(stem).includes(stem(word)));
}

const FACTORS_BY_MEASURE: Record<string, number[]> = {
  time: [7, 12, 24, 30, 52, 60, 365, 3600],
  length: [3, 10, 12, 36, 100, 144, 1000, 5280, 1e4, 1e6],
  mass: [16, 1000, 2000],
  volume: [2, 3, 4, 8, 16, 1000],
  money: [4, 10, 20, 100],
  angle: [180 / Math.PI],
  count: [2, 12, 100, 1000, 1e6, 1e9, 1e12],
};

/** The factors by which a change of unit could have scaled a quantity. */
export function conversionFactors(units: readonly Unit[]): number[] {
  return units.flatMap((unit) => FACTORS_BY_MEASURE[unit.measure]);
}
