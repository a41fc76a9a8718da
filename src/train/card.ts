import { snakeCaseKeys } from "../support/snake-case";
import type { ModelCard } from "./types";

/** A card as it is stored and printed. The names of domains are the user's, and keep their spelling. */
export function storedCard(card: ModelCard): Record<string, unknown> {
  return { ...(snakeCaseKeys(card) as object), domain_weights: card.domainWeights };
}
