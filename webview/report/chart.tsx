import * as Plot from "@observablehq/plot";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { isInEditor, post } from "../shared/host";
import { Button } from "../shared/toolkit";

/** A theme colour by its value, since a saved SVG has no theme. */
export function themeColour(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--vscode-${name}`).trim() || "currentColor";
}

interface Props {
  title: string;
  /** For screen readers, and under the title. */
  description: string;
  options(): Plot.PlotOptions;
  /** Called with the datum under the pointer. */
  onPick?(datum: never): void;
  children?: ComponentChildren;
}

export function Chart({ title, description, options, onPick, children }: Props): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    let drawnAt = 0;
    function draw(): void {
      drawnAt = holder.current!.clientWidth;
      const style = {
        color: themeColour("editor-foreground"),
        background: themeColour("editor-background"),
        fontSize: "12px",
      };
      const svg = Plot.plot({
        width: drawnAt || 480,
        height: 300,
        marginLeft: 62,
        marginBottom: 40,
        style,
        ariaLabel: title,
        ...options(),
      });
      // The page's policy forbids the inline style sheet that Plot adds; ours has its rules.
      svg.querySelector("style")?.remove();
      svg.setAttribute("role", "img");
      for (const group of svg.querySelectorAll("g[aria-label]")) group.removeAttribute("aria-label");
      // On a press Plot pins its tip and draws it anew, which can swallow the click.
      const pick = (event: Event): void => {
        event.stopImmediatePropagation();
        if (svg.value) onPick!(svg.value as never);
      };
      if (onPick) svg.addEventListener("pointerdown", pick, { capture: true });
      holder.current!.replaceChildren(svg);
    }
    draw();
    const resizes = new ResizeObserver(() => holder.current!.clientWidth !== drawnAt && draw());
    const themes = new MutationObserver(draw);
    resizes.observe(holder.current!);
    themes.observe(document.body, { attributes: true });
    return () => [resizes, themes].forEach((observer) => observer.disconnect());
  });

  function save(): void {
    const svg = new XMLSerializer().serializeToString(holder.current!.firstElementChild!);
    post({ type: "saveSvg", name: title.toLowerCase().replace(/[^a-z\d]+/g, "-"), svg });
  }
  return (
    <figure class="chart">
      <figcaption>
        <div class="row">
          <h2>{title}</h2>
          <span class="spacer" />
          {isInEditor && (
            <Button quiet onClick={save}>
              Save SVG
            </Button>
          )}
        </div>
        <p class="muted">{description}</p>
      </figcaption>
      <div ref={holder} />
      {children}
    </figure>
  );
}
