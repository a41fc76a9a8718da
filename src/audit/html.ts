import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { packagePath } from "../support/paths";
import type { Audit } from "./types";

const escaped = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** One file that shows the report in any browser, with the code of the editor's page and no network. */
export async function reportHtml(audit: Audit, folder = packagePath("dist", "webview")): Promise<string> {
  const [code, style] = await Promise.all(
    ["standalone.js", "standalone.css"].map((name) => readFile(join(folder, name), "utf8")),
  );
  const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  // The toolkit probes with an empty style sheet.
  const policy = `default-src 'none'; script-src ${hashOf(code)}; style-src ${hashOf(style)} ${hashOf("")}; base-uri 'none'; form-action 'none'`;
  // The file is made to be sent to others, who need not learn where the run is stored.
  const withoutFolders = (key: string, value: unknown): unknown =>
    key === "path" || (key === "file" && typeof value === "string")
      ? basename(value as string)
      : key === "paths"
        ? (value as string[]).map((path) => basename(path))
        : value;
  // With every "<" escaped, no text of a sample can end the element.
  const data = JSON.stringify(audit, withoutFolders).replaceAll("<", "\\u003c");
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(audit.runs.map(({ name }) => name).join(", "))}: Misstep report</title>
<style>${style}</style>
</head>
<body>
<script type="application/json" id="audit">${data}</script>
<script>${code}</script>
</body>
</html>
`;
}
