export function snakeCase(key: string): string {
  return key.replace(/(?<!^)[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

/** A result as the CLI and stored files spell it. Every key is renamed, so keys must not be the user's data. */
export function snakeCaseKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(snakeCaseKeys);
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [snakeCase(key), snakeCaseKeys(inner)]),
  );
}
