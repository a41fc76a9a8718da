import { Option } from "commander";

export const jsonOption = (): Option => new Option("--json", "print only JSON on standard output");
