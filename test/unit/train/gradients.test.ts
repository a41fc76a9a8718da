import { describe, expect, it } from "vitest";
import { createNetwork, logitOf, type Network } from "../../../src/scoring/builtin/network";
import { mean, sigmoid } from "../../../src/support/numbers";
import { seededRandom } from "../../../src/support/random";
import { addGradient, balancedWeights, weightedLoss } from "../../../src/train/backpropagation";
import { fitScaling, rescaled } from "../../../src/train/calibrate";
import { slopeAlong, trustedLoss } from "../../../src/train/domain-weights";
import { fit } from "../../../src/train/fit";

const random = seededRandom(3);
const H = 1e-6;

function randomNetwork(hidden: number) {
  const network = createNetwork({ inputs: 4, hidden, buckets: 6 });
  network.all.forEach((_, at) => (network.all[at] = 2 * random() - 1));
  return network;
}

const randomInput = () => ({
  dense: Float32Array.of(random(), 0, -random(), 2 * random()),
  words: Uint16Array.of(Math.floor(random() * 3), 3 + Math.floor(random() * 3)),
});

function expectGradient(gradient: Network, network: Network, loss: (network: Network) => number) {
  network.all.forEach((value, at) => {
    const [above, below] = [H, -H].map((by) =>
      loss(createNetwork(network.shape, network.all.with(at, value + by))),
    );
    expect(gradient.all[at]).toBeCloseTo((above - below) / (2 * H), 6);
  });
  expect(Math.max(...gradient.all.map(Math.abs))).toBeGreaterThan(1e-3);
}

describe("gradients match finite differences", () => {
  it.each([
    [0, 1],
    [5, 0],
    [5, 0.3],
  ])("for the step loss, with %i hidden units and target %f", (hidden, target) => {
    const [network, input, weights] = [randomNetwork(hidden), randomInput(), { right: 0.6, wrong: 3 }];
    const [gradient, activations] = [createNetwork(network.shape), new Float64Array(hidden)];
    const [, slope] = weightedLoss(logitOf(network, input, activations), target, weights);
    addGradient(gradient, network, input, activations, slope);
    expectGradient(gradient, network, (moved) => weightedLoss(logitOf(moved, input), target, weights)[0]);
  });

  const trusted = Array.from({ length: 9 }, (_, at) => ({
    inputs: Array.from({ length: 1 + (at % 3) }, randomInput),
    isRight: at % 2 === 0,
    domain: at < 6 ? "mixed" : `alone ${at}`,
  }));

  it("for the upper loss", () => {
    const network = randomNetwork(0);
    expectGradient(
      trustedLoss(network, trusted).gradient,
      network,
      (moved) => trustedLoss(moved, trusted).loss,
    );
  });

  it("for the upper loss in a domain's weight, through a lower step", () => {
    const network = randomNetwork(0);
    const steps = Array.from({ length: 8 }, (_, at) => ({
      input: randomInput(),
      target: at % 2,
      domain: "a",
    }));
    const slopeOf = ({ input, target }: (typeof steps)[0]) => sigmoid(logitOf(network, input)) - target;
    const lower = createNetwork(network.shape);
    for (const step of steps) {
      addGradient(
        lower,
        network,
        step.input,
        new Float64Array(),
        (slopeOf(step) - mean(steps.map(slopeOf))) / steps.length,
      );
    }
    const after = (weight: number) =>
      trustedLoss(
        createNetwork(
          network.shape,
          network.all.map((value, at) => value - weight * lower.all[at]),
        ),
        trusted,
      ).loss;
    const hypergradient = -slopeAlong(trustedLoss(network, trusted).gradient, steps, slopeOf);
    expect(hypergradient).toBeCloseTo((after(H) - after(-H)) / (2 * H), 7);
    expect(Math.abs(hypergradient)).toBeGreaterThan(1e-5);
  });
});

describe("calibration", () => {
  it("survives class weights", async () => {
    const input = { dense: Float32Array.of(0), words: new Uint16Array() };
    const steps = Array.from({ length: 2000 }, (_, at) => ({
      input,
      target: Number(at % 10 > 0),
      domain: "",
    }));
    const classWeights = balancedWeights(steps.map(({ target }) => target));
    expect(classWeights.wrong / classWeights.right).toBeCloseTo(9, 1);
    const options = {
      seed: 0,
      maxEpochs: 40,
      patience: 3,
      rate: 0.05,
      pull: { dense: 0, words: 0 },
      classWeights,
    };
    const { network, curves } = await fit(
      createNetwork({ inputs: 1, hidden: 0, buckets: 0 }),
      steps,
      steps,
      options,
      {},
    );
    expect(sigmoid(network.bias[0])).toBeCloseTo(0.9, 1);
    expect(curves.loss.length).toBeLessThan(30);
  });

  it("recovers a known scale and shift, and folds them into a network", () => {
    const steps = Array.from({ length: 20_000 }, (_, at) => at / 2000 - 5).map((logit) => ({
      logit,
      target: sigmoid(0.5 * logit + 1),
    }));
    const scaling = fitScaling(steps);
    expect(scaling).toEqual({ scale: expect.closeTo(0.5, 2), shift: expect.closeTo(1, 2) });
    const [network, input] = [randomNetwork(3), randomInput()];
    expect(logitOf(rescaled(network, scaling), input)).toBeCloseTo(
      scaling.scale * logitOf(network, input) + scaling.shift,
      10,
    );
  });
});
