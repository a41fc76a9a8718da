import { grouped } from "../../src/support/grouped";
import { type Random, shuffled } from "../../src/support/random";
import { createKit, type Kit } from "./exercise-kit";
import type { Labelled } from "./public-data";
import { withSlip } from "./slips";

const opening = ({ oneOf }: Kit): string =>
  oneOf(
    "Wait, ",
    "Hmm, ",
    "Okay, so ",
    "But wait, ",
    "Alternatively, ",
    "Alright, ",
    "Wait, no, ",
    "Let me see: ",
  );

const musing = (kit: Kit): string =>
  opening(kit) +
  kit.oneOf(
    "maybe I should look at this another way.",
    "perhaps I made a mistake somewhere, so let me check it again.",
    "that seems complicated. Is there a simpler approach?",
    "I am not sure that this is right. Let me think.",
    "could there be a case that I have missed? It doesn't look like it.",
    "that can't be, or can it? Actually it can, so I was confused.",
    "this might follow from some known pattern, but I don't recall one.",
    "I assumed that without proof. However, it does seem to hold.",
    "let me start again from the beginning to be safe.",
  );

/**
 * Imitations of a model thinking aloud: several right solutions to one problem in a row, with doubts between
 * their steps. No public set has labelled traces, and a model that has seen none takes each "wait" for an error.
 */
export function imitateTraces(correct: Labelled[], amount: number, random: Random): Labelled[] {
  const pools = [...grouped(correct, ({ problem }) => problem).values()];
  return shuffled(pools, random)
    .slice(0, amount)
    .map((samples) => {
      const kit = createKit(random);
      const attempts = shuffled(samples, random).slice(0, kit.between(2, 16));
      const doubtfulness = 0.1 + 0.4 * random();
      const steps = attempts
        .flatMap((attempt) => attempt.steps)
        .flatMap((step) => [
          ...(random() < doubtfulness / 2 ? [musing(kit)] : []),
          (random() < doubtfulness ? `${random() < 0.5 ? opening(kit) : `${musing(kit)} `}` : "") +
            step.replace(/\*\*|^#+ /gm, ""),
        ]);
      const trace = { problem: samples[0].problem, steps, targets: steps.map(() => 1) };
      return (random() < 0.7 && withSlip(trace, random)) || trace;
    });
}
