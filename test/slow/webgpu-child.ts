import { loadRuntime } from "../../src/models/runtime";
import { openPrmScorer } from "../../src/scoring/prm/open";

// Scores some solutions in turn under `auto`, and prints where each run's cache came from.
const [model, solutions] = process.argv.slice(2);
const { prototype } = (await loadRuntime()).InferenceSession as any;
const run = prototype.run;
const cacheLocations = new Set<string>();
prototype.run = function (feeds: any, ...rest) {
  if (feeds.total) cacheLocations.add(feeds["past.0.key"].location);
  return run.call(this, feeds, ...rest);
};

const scorer = await openPrmScorer({ model }, {});
const scores = [];
for (const solution of JSON.parse(solutions))
  scores.push((await scorer.score(solution, {})).steps.map(({ score }) => score));
console.log(JSON.stringify({ info: scorer.info, scores, cacheLocations: [...cacheLocations] }));
await scorer.dispose();
