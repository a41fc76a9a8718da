/** Seconds. On one thread it counts CPU time, which other work on the machine disturbs far less. */
export function clock(): number {
  if (process.env.MISSTEP_THREADS !== "1") return performance.now() / 1000;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
