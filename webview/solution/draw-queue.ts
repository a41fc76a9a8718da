// After a jump, some forty steps come near the screen at once. Laying out all their formulas in one frame would
// block the page, so they are drawn over several, the nearest first.

const waiting = new Map<Element, () => void>();
let frame: number | undefined;

function distanceOf(element: Element): number {
  const { top, bottom } = element.getBoundingClientRect();
  return Math.max(top - innerHeight / 2, innerHeight / 2 - bottom, 0);
}

function drawNearest(): void {
  const [nearest] = [...waiting.keys()].sort((a, b) => distanceOf(a) - distanceOf(b));
  waiting.get(nearest)?.();
  waiting.delete(nearest);
  frame = waiting.size > 0 ? requestAnimationFrame(drawNearest) : undefined;
}

/** Calls `draw` in a frame of its own while `stand` is near the screen. Gives the way to call that off. */
export function drawWhenNear(stand: Element, draw: () => void): () => void {
  const observer = new IntersectionObserver(
    (entries) => {
      if (!entries.at(-1)!.isIntersecting) return void waiting.delete(stand);
      waiting.set(stand, draw);
      frame ??= requestAnimationFrame(drawNearest);
    },
    { root: stand.closest(".scroller"), rootMargin: "800px" },
  );
  observer.observe(stand);
  return () => {
    observer.disconnect();
    waiting.delete(stand);
  };
}

/** Every frame paints all that is drawn, so what is left far behind is dropped. Gives the way to call that off. */
export function whenFar(drawn: Element, drop: (height: number) => void): () => void {
  const observer = new IntersectionObserver(
    (entries) => {
      const { isIntersecting, boundingClientRect } = entries.at(-1)!;
      // In a hidden view nothing has a place or a height.
      if (!isIntersecting && boundingClientRect.height > 0) drop(boundingClientRect.height);
    },
    { root: drawn.closest(".scroller"), rootMargin: "1200px" },
  );
  observer.observe(drawn);
  return () => observer.disconnect();
}
