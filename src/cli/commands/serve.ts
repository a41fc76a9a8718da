import { once } from "node:events";
import { type Command, Option } from "commander";
import {
  choice,
  list,
  model,
  numberBetween,
  text,
  toggle,
  type Values,
  wholeNumber,
} from "../../operations/option";
import { addFlags, deviceFlag } from "../operation-command";
import { jsonOption } from "../options";
import { print, printJson, tell } from "../output";

const OPTIONS = {
  port: wholeNumber(0, "0 takes any free port", { usually: 8471 }),
  host: text("address", "where to listen; anything but loopback needs a token", { usually: "127.0.0.1" }),
  allowHost: list(text("name", "another name that clients may call this machine by")),
  model: model("score steps and compare pairs with this PRM, outcome reward model or judge:MODEL"),
  reward: choice(["grade", "model"], "what the trainers' routes give: our grade, or the model's score", {
    usually: "grade",
  }),
  showThinking: toggle("let a judge read the thinking, which can teach a policy to hide what it does there"),
  unknownReward: numberBetween(-100, 100, "the reward where it cannot be told whether an answer is correct", {
    usually: 0,
  }),
  maxQueue: wholeNumber(1, "samples that may wait; more get status 429", { usually: 20_000 }),
  maxBody: wholeNumber(1, "the largest request, in MB", { usually: 32 }),
  deadline: numberBetween(0.01, 3600, "seconds for one sample", { usually: "10, or 100 for a model" }),
  threads: wholeNumber(1, "threads that grade", { usually: "one for each core, from 2 to 8" }),
};

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("serve rewards over HTTP, for OpenRLHF, slime, NeMo Gym or your own loop");
  const valuesOf = addFlags(command, OPTIONS);
  command
    .addOption(new Option("--token <text>", "what clients must send").env("MISSTEP_SERVE_TOKEN"))
    .addOption(deviceFlag())
    .addOption(jsonOption())
    .action(async (flags) => {
      const { serve } = await import("../../serve/server");
      const serving = await serve(
        { ...(valuesOf(flags) as Values<typeof OPTIONS>), token: flags.token },
        tell,
      );
      const stopped = new AbortController();
      const signals = ["SIGINT", "SIGTERM"].map((name) => once(process, name, { signal: stopped.signal }));
      if (flags.json) printJson({ url: serving.url });
      else print(`Serving at ${serving.url}. Its routes are described at ${serving.url}/openapi.json.`);
      await Promise.any(signals);
      // A second Ctrl+C ends the process at once.
      stopped.abort();
      await serving.close();
    });
}
