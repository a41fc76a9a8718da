import { expect, onTestFinished } from "vitest";
import { Workbench } from "../../../src/engine/workbench/workbench";

/** A dataset's view without the editor. As there, it becomes another showing whenever the query changes. */
export async function openView(path, read = {}) {
  const bench = await Workbench.open({ path, read, labeller: "ana" });
  onTestFinished(() => bench.close());
  let [status, showing, last] = [undefined, 0, ""];
  bench.watch((update) => (status = update));
  const whole = (query): any => ({ mode: "list", filters: [], search: "", order: null, ...query });
  function page(query = {}, selected = null) {
    if (last !== (last = JSON.stringify(query))) showing++;
    return bench.page({ view: "test", showing, query: whole(query), from: 0, count: 999, selected });
  }
  const listed = (query, nameOf) =>
    expect.poll(async () => (await page(query)).entries.map(nameOf).join(" "));
  return {
    bench,
    page,
    status: () => status,
    overview: (query = {}) => bench.overview("test", whole(query), {}),
    ids: (query = {}) => listed(query, ({ id }) => id ?? "!"),
    /** Each entry's id, with the sample that it opens. */
    samples: (query = {}) => listed(query, ({ id, attempt }) => `${id}${attempt}`),
  };
}
