import { chat, roleOf, speakerOf, usesTools } from "./chat";
import { type Dialect, type Item, optionalText } from "./message";

const PERSON = /^(?:user|human|customer|user_?proxy)$/i;
const MACHINE = /^(?:computer_?terminal|(?:code_?)?executor|terminal)$/i;

/** The agent's name: its `name`, or a role that no chat API has, without a remark such as "(thought)". */
function actorOf(item: Item): string | undefined {
  if (roleOf(item) === "system" || roleOf(item) === "tool") return undefined;
  const role = roleOf(item) === "assistant" ? undefined : speakerOf(item);
  const name = optionalText(item.name ?? item.speaker ?? item.sender) ?? role;
  return name && !PERSON.test(name) ? name : undefined;
}

/** One named person and one named assistant are only a chat. */
export function hasSeveralAgents(items: Item[]): boolean {
  const spoken = items.filter((item) => item.content != null || usesTools(item));
  const named = (those: Item[]): number =>
    new Set(those.flatMap((item) => actorOf(item)?.replace(/\s*\(.*/, "") ?? [])).size;
  const hasOwnRole = spoken.some((item) => /\(.*\)$/.test(speakerOf(item)));
  const opensAsAgent = roleOf(spoken[0] ?? {}) === "assistant";
  const agents = spoken.filter((item) => !PERSON.test(speakerOf(item)));
  return hasOwnRole || named(agents) > 1 || named(spoken) > (opensAsAgent ? 1 : 2);
}

/** Several agents who take turns, as in Who&When. Their roles say only who asked whom, so each name is an actor. */
export const speakers: Dialect = {
  matches: hasSeveralAgents,
  read(item) {
    const actor = actorOf(item);
    if (!actor) return chat.read(item);
    if (MACHINE.test(actor)) return chat.read({ ...item, role: "tool" });
    return { ...chat.read({ ...item, role: "assistant" })!, actor };
  },
};
