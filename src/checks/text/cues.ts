// What the words before a formula say about it. All are matched against a chain's lower-case `lead`.

/** The same thing is about to be written another way. */
export const REWRITES =
  /simplif|expand|expansion|combin|factor(?:s (?:as|into|to)|ing|ed|i[sz]\w+)?\b|distribut|multiply(?:ing)? out|collect|complet\w+ the square|cancel|reduces/;

/** The equation before is about to be worked on by itself. */
export const REARRANGES = new RegExp(
  `${REWRITES.source}|rewrit|rearrang|both sides|each side|cross|isolat|solv|clear|mov(?:e|ing)\\b|divid|multipl(?:y|ying)\\b|equivalent|⇒|(?:add|subtract)(?:ing)? (?:[:,](?! ,| and)|gives|to get)`,
);

/** What follows is drawn from what came before. */
export const CONCLUDES =
  /(?:\b(?:so|thus|therefore|hence|gives?|get|find|yields?|obtain|implies|means|(?:solutions?|roots?) (?:is|are))|⇒)(?: (?:us|that|we have|we get|,|:|\n|;))*$/;

/** One more value of the same kind: "x = 2 or x = 5". */
export const LISTS = /^[\n;, ]*(?:or|and)[\n;, ]*$/;

export const SUBSTITUTES = /substitut|plug|replac/;

/** Something else is being brought in: another case, another equation, a new fact. */
export const TURNS = new RegExp(
  String.raw`${SUBSTITUTES.source}|\b(?:if|let(?! \w+ (?:simplify|solve))|suppose|assume|cases?|try|test|check|when|other|another|similarly|also|given|know|since|because|but|however|consider|set|setting|where|define|denote|equations|inequalities|system|using|use|conditions?|constraints?|need(?! to (?:simplify|solve))|want|must|should|equat(?:e|ing)|compar\w+|coefficients?|real part|derivative|differentiat\w+|integrat\w+|mod|approximat\w+|(?:first|second|third|original|previous|last) (?:equation|inequality|one)|discriminant|numerator|term\b)\b`,
);
