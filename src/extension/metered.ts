import type { Requests } from "../operations/requests";
import { hostedService, isOllamaCloudName } from "../models/hosted";
import { EDITOR_PREFIX, isEditorModel, withoutRole } from "../models/names";
import { grouped } from "../support/grouped";
import { sum } from "../support/numbers";
import { count } from "../support/words";
import { confirm } from "./prompts";

/** Whether each request to it counts against a quota or a bill. */
export function isMetered(model: string): boolean {
  const own = withoutRole(model);
  if (isEditorModel(own)) return true;
  if (!URL.canParse(own)) return false;
  return hostedService(own) !== undefined || isOllamaCloudName(new URL(own).hash.split("?")[0]);
}

/** Says how many requests a run will make, and throws as any dismissed prompt does unless the user goes on. */
export async function confirmRequests(counts: Requests[]): Promise<void> {
  const metered = counts.filter(({ model, requests }) => isMetered(model) && requests > 0);
  const amounts = [...grouped(metered, ({ model }) => withoutRole(model))].map(([model, uses]) => {
    const name = model.replace(EDITOR_PREFIX, "").split("#").at(-1)!.split("?")[0];
    return `${count(sum(uses.map(({ requests }) => requests)), "request")} to ${name}`;
  });
  if (amounts.length === 0) return;
  await confirm(
    `This run makes up to ${amounts.join(" and ")}. The text leaves this machine, and each request counts against your quota or bill. Cached replies need none; a text too long for the model needs more.`,
    "Run",
  );
}
