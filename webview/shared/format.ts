export function number(value: number): string {
  return value.toLocaleString("en-US");
}

export function plural(amount: number, noun: string): string {
  return `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export function score(value: number | null | undefined): string {
  return value?.toFixed(2) ?? "–";
}

export function percent(value: number | null | undefined, digits = 1): string {
  return value == null ? "–" : `${(value * 100).toFixed(digits)}%`;
}

export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1)!;
}
