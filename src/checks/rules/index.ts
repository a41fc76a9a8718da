import { unreadLanguage } from "./asserted/languages";
import { contradictionShown, rejected, rejectedLater } from "./asserted/rejected";
import { supposed } from "./asserted/supposed";
import { bareComparison, valueTried, valueWanted } from "./asserted/trials";
import { endOfText, farOff, lastDigits, partWorkedOut, rightValueReached } from "./consequences";
import { beforeRounding } from "./readings/before-rounding";
import { casualSigns } from "./readings/casual-signs";
import { redefinedSign, unsaidBase, unsaidModulus } from "./readings/conventions";
import { angles, degreesLeftOut } from "./readings/degrees";
import { roughWorking, roundedUnknown, saidToBeRough, significantFigures } from "./readings/estimates";
import { knownFacts } from "./readings/known-facts";
import { logarithmBases } from "./readings/logarithms";
import { commaBetweenClaims, numberFormats } from "./readings/number-formats";
import { otherSign } from "./readings/other-sign";
import { firstPartOnly, lastTermOnly, listRunTogether, termExplained } from "./readings/partial-working";
import { percentages } from "./readings/percentages";
import { remainderAsResult } from "./readings/remainders";
import { runningTotal } from "./readings/running-total";
import { digitSums, signInWords } from "./readings/told-in-words";
import { exchangeRates, mixedUnits, unitConversions } from "./readings/unit-conversions";
import { wideDenominators } from "./readings/wide-denominators";
import type { Rule } from "./rule";
import { lostBrackets } from "./understood/brackets";
import { inCode } from "./understood/code";
import {
  answerFromElsewhere,
  otherCase,
  redefined,
  separateLines,
  unknownReason,
} from "./understood/derivations";
import { cleanEdges, dashOrMinus, joinedInProse } from "./understood/edges";
import { chainOfEquations, shapedAsEquation, toldAsEquation, unreadCondition } from "./understood/identities";
import { continuesAside, endsAgree, equalsAsNext, restatedName } from "./understood/links";
import { ambiguousNotation } from "./understood/notation";
import { otherBase, otherNumberSystem } from "./understood/number-systems";
import { changesForm, dependsOnRange } from "./understood/ranges";
import { hiddenConstant, lettersAsUnits, unknownUnit } from "./understood/units";
import {
  countsThings,
  governedByNoun,
  isAsEquals,
  numbersInWords,
  operatingWords,
} from "./understood/words-within";

/** No fair reading may make the claim true. */
const READINGS = [
  casualSigns,
  wideDenominators,
  numberFormats,
  commaBetweenClaims,
  percentages,
  degreesLeftOut,
  angles,
  signInWords,
  digitSums,
  unitConversions,
  exchangeRates,
  mixedUnits,
  significantFigures,
  roughWorking,
  saidToBeRough,
  roundedUnknown,
  beforeRounding,
  otherSign,
  runningTotal,
  firstPartOnly,
  lastTermOnly,
  termExplained,
  listRunTogether,
  remainderAsResult,
  unsaidModulus,
  unsaidBase,
  redefinedSign,
  logarithmBases,
  knownFacts,
];

/** The writer must assert it. */
const ASSERTED = [
  supposed,
  contradictionShown,
  rejected,
  rejectedLater,
  valueTried,
  valueWanted,
  bareComparison,
  unreadLanguage,
];

/** All of it must have been understood. */
const UNDERSTOOD = [
  inCode,
  cleanEdges,
  dashOrMinus,
  joinedInProse,
  continuesAside,
  restatedName,
  equalsAsNext,
  endsAgree,
  lostBrackets,
  operatingWords,
  governedByNoun,
  countsThings,
  numbersInWords,
  lettersAsUnits,
  hiddenConstant,
  unknownUnit,
  isAsEquals,
  ambiguousNotation,
  dependsOnRange,
  changesForm,
  otherBase,
  otherNumberSystem,
  unknownReason,
  separateLines,
  redefined,
  shapedAsEquation,
  chainOfEquations,
  toldAsEquation,
  unreadCondition,
  otherCase,
  answerFromElsewhere,
];

/** Frozen, as are the rules in it: models of version 2 were trained under them. */
export const SECOND_EDITION_RULES: readonly Rule[] = [...READINGS, ...ASSERTED, ...UNDERSTOOD];

/** It must be more than loose writing. */
const CONSEQUENCES = [rightValueReached, partWorkedOut, lastDigits, endOfText, farOff];

/** What those make needless. */
const REPLACED = [listRunTogether, equalsAsNext];

/** What a claim that fails must pass to be called proved. The first rule that applies decides, so the silent ones lead. */
export const RULES: readonly Rule[] = [
  ...SECOND_EDITION_RULES.filter((rule) => !REPLACED.includes(rule)),
  ...CONSEQUENCES,
];
