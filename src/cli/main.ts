#!/usr/bin/env node
import { errorCode, messageOf } from "../support/errors";
import { tell } from "./output";
import { runCli } from "./program";

process.stdout.on("error", (error) => {
  // A reader that has seen enough, such as `head`, is no failure.
  if (errorCode(error) === "EPIPE") process.exit(0);
  tell(`misstep: cannot write the output: ${messageOf(error)}`);
  process.exit(1);
});

process.exitCode = await runCli(process.argv.slice(2));
