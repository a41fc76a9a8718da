import type { Random } from "../../src/support/random";
import { ALGEBRA_EXERCISES } from "./algebra-exercises";
import { APPLIED_EXERCISES } from "./applied-exercises";
import { createKit } from "./exercise-kit";
import { NUMBER_EXERCISES } from "./number-exercises";
import type { Labelled } from "./public-data";

const EXERCISES = [...NUMBER_EXERCISES, ...ALGEBRA_EXERCISES, ...APPLIED_EXERCISES];

/**
 * Short, easy, correct solutions. The public sets hold hardly any, having been gathered for their errors, and
 * a model that has seen none takes every terse solution for a weak one.
 */
export function generateExercises(amount: number, random: Random): Labelled[] {
  return Array.from({ length: amount }, (_, at) => {
    const kit = createKit(random);
    const [problem, working, answer] = EXERCISES[at % EXERCISES.length](kit);
    const ending = kit.oneOf(
      "",
      `The answer is ${kit.math(String(answer))}.`,
      `So the result is $\\boxed{${answer}}$.`,
      `Answer: ${answer}`,
    );
    const steps = [...working, ending].filter(Boolean);
    return { problem, steps, targets: steps.map(() => 1) };
  });
}
