import { Command, Option } from "commander";
import { HOST, TARGETS } from "./lib/bundle";
import { ROOT } from "./lib/processes";
import { makeVsix } from "./lib/vsix";

const { target, out } = new Command("npm run package --")
  .addOption(new Option("--target <platform>").choices([...TARGETS, "all"]).default(HOST))
  .option("--out <folder>", "where the .vsix goes", ROOT)
  .parse()
  .opts<{ target: string; out: string }>();

for (const each of target === "all" ? TARGETS : [target]) await makeVsix(each, out);
