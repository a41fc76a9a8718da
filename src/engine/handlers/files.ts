import { once } from "node:events";
import pLimit from "p-limit";
import { exportLabels } from "../../labels/export-labels";
import type { FileMethods } from "../protocol";
import type { Handlers } from "../serve";
import { previewFields } from "../workbench/field-preview";
import { withWorkbench } from "../workbench/open-workbenches";
import { applyEdit, labelsOf, logOf } from "./labels";
import { questionHandlers } from "./questions";

/** An edit builds on the one before it, so they keep the order of the key presses. */
const inTurn = pLimit(1);

export const fileHandlers: Handlers<FileMethods> = {
  ...questionHandlers,

  readLabels: ({ labeller, ...target }) =>
    inTurn(async () => labelsOf(await logOf(target), target, labeller)),

  editLabels: ({ labeller, edit, ...target }) =>
    inTurn(async () => {
      const log = await logOf(target);
      const undo = await applyEdit(log, target, edit, labeller);
      return { labels: labelsOf(log, target, labeller), undo };
    }),

  async exportLabels({ path, read, options, filter }, call) {
    const only = filter && (await withWorkbench(filter, (bench) => bench.samplesPassing(filter.where, call)));
    const { labeller, personOnly } = options;
    return exportLabels(path, { ...options, read: { ...read, labeller, personOnly, only } }, call);
  },

  watchDataset: (request, call) =>
    withWorkbench(request, async (bench) => {
      const stop = bench.watch(call.update);
      if (!call.signal.aborted) await once(call.signal, "abort");
      stop();
    }),
  readPage: (request) => withWorkbench(request, (bench) => bench.page(request)),
  readOverview: (request, call) =>
    withWorkbench(request, (bench) => bench.overview(request.view, request.query, call)),
  readValues: (request) => withWorkbench(request, (bench) => bench.commonValues(request.column)),
  isExpression: (request) => withWorkbench(request, async (bench) => bench.isExpression(request.where)),
  readViews: async ({ path }) => (await import("../workbench/saved-views")).readViews(path),
  saveView: async ({ path, name, query }) =>
    (await import("../workbench/saved-views")).saveView(path, name, query),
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
