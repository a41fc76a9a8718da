#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { errorCode, messageOf } from "../support/errors";
import { tell } from "./output";
import { runCli } from "./program";

// Left alone, V8 lets the garbage of streaming rows grow to several times what is in use.
setFlagsFromString("--heap-growing-percent=30");

process.stdout.on("error", (error) => {
  // A reader that has seen enough, such as `head`, is no failure.
  if (errorCode(error) === "EPIPE") process.exit(0);
  tell(`misstep: cannot write the output: ${messageOf(error)}`);
  process.exit(1);
});

process.exitCode = await runCli(process.argv.slice(2));
