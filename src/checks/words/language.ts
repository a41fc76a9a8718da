/** What the checks know of a language. Each list is in lower case, in the form that `anyOf` reads. */
export interface Language {
  name: string;
  /** Its commonest words that English lacks, by which it is recognised; or the letters of its script. */
  marks: string | RegExp;
  /** Whether "0,5" is a half and "24.000" is twenty-four thousand. */
  hasDecimalComma: boolean;
  /** Before a claim, they make it a supposition or a question. */
  supposing: string;
  /** After a claim, they take it back. */
  rejecting: string;
  /** Beside a number, they do something to it: "twice", "remainder". */
  operating: string;
}
