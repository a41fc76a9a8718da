/** MISSTEP_THREADS, if it is a whole number above 0. */
export function wantedThreads(): number | undefined {
  const wanted = Number(process.env.MISSTEP_THREADS);
  return Number.isInteger(wanted) && wanted > 0 ? wanted : undefined;
}
