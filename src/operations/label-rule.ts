import { text, toggle } from "./option";

/** Which labels count, for every operation that reads them. */
export const LABEL_RULE = {
  personOnly: toggle("only labels that a person gave or accepted in Misstep"),
  labeller: text("name", "whose label counts where people differ; failing theirs, the latest", {
    usually: "you, by your git user name",
  }),
};
