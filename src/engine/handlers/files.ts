import { once } from "node:events";
import pLimit from "p-limit";
import { exportLabels } from "../../labels/export-labels";
import type { FileMethods } from "../protocol";
import type { Handlers } from "../serve";
import { previewFields } from "../workbench/field-preview";
import { withWorkbench } from "../workbench/open-workbenches";
import { applyEdit, labelsOf, logOf } from "./labels";

/** An edit builds on the one before it, so they keep the order of the key presses. */
const inTurn = pLimit(1);

export const fileHandlers: Handlers<FileMethods> = {
  readLabels: ({ labeller, ...target }) =>
    inTurn(async () => labelsOf(await logOf(target), target, labeller)),

  editLabels: ({ labeller, edit, ...target }) =>
    inTurn(async () => {
      const log = await logOf(target);
      const undo = await applyEdit(log, target, edit, labeller);
      return { labels: labelsOf(log, target, labeller), undo };
    }),

  async exportLabels({ path, read, options, filter }, call) {
    const rows = filter && (await withWorkbench(filter, (bench) => bench.allRowsMatching(filter, call)));
    const { labeller, personOnly } = options;
    return exportLabels(
      path,
      { ...options, read: { ...read, labeller, personOnly, only: rows && ((row) => rows[row] === 1) } },
      call,
    );
  },

  watchDataset: (request, call) =>
    withWorkbench(request, async (bench) => {
      const stop = bench.watch(call.update);
      if (!call.signal.aborted) await once(call.signal, "abort");
      stop();
    }),
  readPage: (request) => withWorkbench(request, (bench) => bench.page(request)),
  readRow: (request) => withWorkbench(request, (bench) => bench.detail(request.row)),
  readGroup: (request, call) => withWorkbench(request, (bench) => bench.group(request.row, call)),
  rowAtLine: (request, call) => withWorkbench(request, (bench) => bench.rowAtLine(request.line, call)),
  previewFields: ({ path, read }) => previewFields(path, read),

  recordedScores: async ({ path, read }, call) =>
    (await import("../../search/pools")).recordedNames(path, read, call),
  async readImages(question) {
    const { uses, urls } = await (await import("../../solution/images")).loadImages(question, true);
    return uses.map(({ path, reason }) => (reason ? { path, reason } : { path, url: urls.shift()! }));
  },
  listModels: async () => (await import("../../models/store")).listModels(),
  async findServers({ urls }, call) {
    return (await import("../../models/chat/discover")).findLocalServers(urls, call);
  },
};
