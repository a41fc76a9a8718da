import { render } from "preact";
import type { Audit } from "../src/audit/types";
import { AuditReport } from "./audit/audit";

// The page of a saved report. Its data stands in the file, and it talks to nothing.
const audit: Audit = JSON.parse(document.getElementById("audit")!.textContent);
// Charts take their colours when they are drawn, and are drawn again when the body's attributes change.
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", ({ matches }) => {
  document.body.dataset.dark = String(matches);
});
render(
  <main class="scroller page" tabIndex={0}>
    <h1>{audit.runs.map(({ name }) => name).join(", ")}</h1>
    <AuditReport audit={audit} />
    <p class="muted">Made with Misstep.</p>
  </main>,
  document.body.appendChild(document.createElement("div")),
);
