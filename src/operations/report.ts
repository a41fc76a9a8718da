import { Auditor } from "../audit/audit";
import { followTables, openTables } from "../audit/follow";
import { reportHtml } from "../audit/html";
import type { Audit } from "../audit/types";
import { writeFileAtomically } from "../support/atomic-file";
import { InputError } from "../support/errors";
import { noteOwnOutput } from "../support/own-outputs";
import { guardOutput } from "../support/write-guard";
import { operation, type Run } from "./operation";
import { names, text, toggle } from "./option";

export const report = operation({
  command: "report",
  about: "audit RL runs or compare evaluations: what was rewarded, since when, and whether it was right",
  files: { "<paths...>": "files or folders of rollouts or evaluations" },
  options: {
    out: text("file", "write the report as one HTML file that needs no network"),
    columns: names("a,b", "more columns to follow over the training steps"),
    follow: toggle("keep the report up to date as the runs are written"),
  },
  async run({ files, read, where, out, columns, follow }, { job, update }: Run<Audit, never>) {
    if (out !== undefined && !/\.html?$/i.test(out))
      throw new InputError(`The report is HTML, so end the name ${out} with .html.`);
    if (follow && where !== undefined)
      throw new InputError("--follow cannot be used with --where, which is applied only once.");
    const path = out && (await guardOutput({ path: out, inputs: files }));
    const auditor = new Auditor({ columns, where, isFollowed: follow });
    let audit: Audit | undefined;
    for await (const tables of follow
      ? followTables(files, read, job)
      : [await openTables(files, read, job)]) {
      audit = await auditor.audit(tables, audit ? { signal: job.signal } : job);
      if (path) await writeFileAtomically(path, await reportHtml(audit)).then(() => noteOwnOutput(path));
      if (follow) update(audit);
    }
    return { audit };
  },
});
