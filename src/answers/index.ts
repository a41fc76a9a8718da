// The grader: finds a reply's final answer, and compares it with the gold answer. It needs no native code.

export { answersEqual } from "./compare/equal";
export { byAnswer, DistinctAnswers } from "./distinct";
export { extractAnswer } from "./extract/extract";
export { askedFor, proposedAnswers, SETTLED } from "./extract/proposals";
export { type Grade, grade } from "./grade";
export { gradeAnswer } from "./grade-answer";
export { partsOf } from "./extract/reply";
