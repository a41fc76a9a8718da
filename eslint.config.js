import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** A folder of src/ may import only those named before it. */
const LAYERS = [
  "support",
  "solution",
  "checks",
  "trace",
  "agents",
  "datasets",
  "samples",
  "groups",
  "labels",
  "models",
  "scoring",
  "judge",
  "columns",
  "search",
  "evaluate",
  "train",
  "operations",
  "engine",
  "cli",
  "extension",
];

const layerZones = LAYERS.slice(0, -1).map((layer, index) => ({
  target: `./src/${layer}`,
  from: [...LAYERS.slice(index + 1).map((later) => `./src/${later}`), "./webview"],
  message: `src/${layer} may import only the layers before it (see docs/architecture.md).`,
}));

const noVscode = { name: "vscode", message: "Only src/extension imports vscode." };

export default defineConfig(
  { ignores: ["dist", ".vscode-test"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-undef": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{src,webview,scripts}/**/*.{ts,tsx}"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts", ".tsx"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts", ".tsx"] },
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts", ".tsx", ".js", ".json"] })],
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { zones: layerZones }],
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/extension/**"],
    rules: { "no-restricted-imports": ["error", { paths: [noVscode] }] },
  },
  {
    files: ["webview/**/*.{ts,tsx}"],
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        {
          paths: [noVscode],
          patterns: [
            {
              regex: "/src/(?!(?:solution/types|trace/words|engine/workbench/query)$)",
              allowTypeImports: true,
              message: "The webview shares only types with src/, and a few modules that import nothing else.",
            },
          ],
        },
      ],
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
);
