export function snakeCase(key: string): string {
  return key.replace(/(?<!^)[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

/** A result as the CLI and stored files spell it. Every key is renamed, except within `kept`, whose keys are the user's. */
export function snakeCaseKeys(value: unknown, kept: string[] = []): unknown {
  if (Array.isArray(value)) return value.map((item) => snakeCaseKeys(item, kept));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [
      snakeCase(key),
      kept.includes(key) ? inner : snakeCaseKeys(inner, kept),
    ]),
  );
}
