import { isObject } from "../formats/fields";
import { resultOf } from "./calls";
import { chat } from "./chat";
import { type Dialect, type Item, objectsIn } from "./message";

export const isAtifStep = (item: Item): boolean =>
  item.step_id != null && typeof item.source === "string" && /^(?:system|user|agent)$/.test(item.source);

/** Harbor's Agent Trajectory Interchange Format, in which a step holds its own results. */
export const atif: Dialect = {
  matches: (items) => items.some(isAtifStep),
  read({ message: content, observation, ...item }) {
    const results = isObject(observation) ? objectsIn(observation.results).map(resultOf) : [];
    return { ...chat.read({ ...item, content })!, results };
  },
};
