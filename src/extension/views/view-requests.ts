import { basename } from "node:path";
import * as vscode from "vscode";
import { commandLine, queryArguments } from "../../engine/workbench/cli-command";
import { companionPath } from "../../support/companions";
import type { Context } from "../context";
import { inform } from "../notify";
import { askText } from "../prompts";
import type { ViewRequest } from "../webview-protocol";
import type { DatasetList } from "./dataset-list";

/** Answers what a dataset's search box and its Views menu ask. */
export async function answerOnView(
  { files }: Context,
  list: DatasetList,
  request: ViewRequest,
): Promise<unknown> {
  const bench = await list.bench();
  const { path } = bench;
  const { query } = list;
  switch (request.type) {
    case "values":
      return files.call("readValues", { ...bench, column: request.column });
    case "isExpression":
      return files.call("isExpression", { ...bench, where: request.where });
    case "listViews":
      return files.call("readViews", { path });
    case "deleteView":
      return files.call("saveView", { path, name: request.name, query: null });
    case "saveView": {
      const taken = (await files.call("readViews", { path })).map(({ name }) => name);
      const replaces = {
        message: "This replaces the view of that name.",
        severity: vscode.InputBoxValidationSeverity.Warning,
      };
      const name = await askText({
        title: "Save View",
        prompt: "Name this view",
        validateInput: (text) =>
          text.trim() === "" ? "Give it a name." : taken.includes(text.trim()) ? replaces : undefined,
      });
      await files.call("saveView", { path, name, query: { ...query, columns: (await list.page()).columns } });
      return inform(`Saved the view "${name}" in ${basename(companionPath(path, "views"))}.`);
    }
    case "copyCommand": {
      const { where, columns } = await list.page();
      const groups = request.of === "groups" ? (await list.overview()).groups : undefined;
      const wanted = groups
        ? { where: groups.where, columns: groups.measures, groupBy: groups.column }
        : { where, columns };
      const command = commandLine(queryArguments(bench, { ...wanted, order: query.order }));
      await vscode.env.clipboard.writeText(command);
      return inform(`Copied: ${command}`);
    }
  }
}
