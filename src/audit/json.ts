import { snakeCaseKeys } from "../support/snake-case";
import type { Audit } from "./types";

/** These hold the names of the user's fields, which keep their spelling. */
export const NAMED_BY_USERS = ["facts", "means", "rewards"];

export const auditJson = (audit: Audit): object => snakeCaseKeys(audit, NAMED_BY_USERS) as object;
