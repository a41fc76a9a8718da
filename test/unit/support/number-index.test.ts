import fc from "fast-check";
import { expect, it } from "vitest";
import { asNumberKey, fingerprint } from "../../../src/support/hash";
import { NumberIndex } from "../../../src/support/number-index";

it("numbers its keys as a Map would, through growth and repeats", () => {
  const keyOf = (number) => asNumberKey(fingerprint(String(number)));
  fc.assert(
    fc.property(fc.array(fc.nat(4000), { minLength: 2000, maxLength: 3000 }), (numbers) => {
      const [index, map] = [new NumberIndex(), new Map()];
      for (const key of numbers.map(keyOf)) map.set(key, map.get(key) ?? map.size);
      expect(numbers.map((number) => index.add(keyOf(number)))).toEqual(
        numbers.map((number) => map.get(keyOf(number))),
      );
      const asked = [NaN, ...Array.from({ length: 4001 }, (_, number) => keyOf(number))];
      expect(asked.map((key) => index.get(key))).toEqual(asked.map((key) => map.get(key)));
    }),
    { seed: 1, numRuns: 5 },
  );
});
