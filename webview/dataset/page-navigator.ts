import { recall, remember, request } from "../shared/host";
import { typesetAhead } from "../shared/typeset";
import { listenToKeys } from "../solution/keys";
import { TYPESET_AT_ONCE } from "../solution/step";
import { Navigator } from "./navigator";

/** A navigator that is wired to this page and takes its keys. */
export function pageNavigator(): Navigator {
  const navigator = new Navigator({
    request,
    isBlind: recall("blind", false),
    onBlind: (isBlind) => remember("blind", isBlind),
    onNext: ({ solution }) =>
      solution && typesetAhead([solution.problem, ...solution.steps.slice(0, TYPESET_AT_ONCE)]),
    focusSearch: () => document.querySelector<HTMLElement>(".search")?.focus(),
  });
  listenToKeys(navigator.keyboard);
  return navigator;
}
