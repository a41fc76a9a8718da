/** What is wrong with one row. The rows after it are still read. */
export class RowError extends Error {}
