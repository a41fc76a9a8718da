/** A list whose items may be made only when they are asked for, so that it need not hold them. An array is one. */
export interface Listed<T> extends Iterable<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

export function listed<T>(length: number, at: (index: number) => T): Listed<T> {
  return {
    length,
    at,
    *[Symbol.iterator]() {
      for (let index = 0; index < length; index++) yield at(index);
    },
  };
}

export function mapped<T, U>(items: Listed<T>, change: (item: T) => U): Listed<U> {
  return listed(items.length, (index) => change(items.at(index)!));
}

/** The items at these places, in this order. */
export function picked<T>(items: Listed<T>, places: ArrayLike<number>): Listed<T> {
  return listed(places.length, (index) => items.at(places[index])!);
}

export function placesOf({ length }: { length: number }): number[] {
  return Array.from({ length }, (_, index) => index);
}
