import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** A folder of src/ may import only those named before it. */
const LAYERS = [
  "support",
  "solution",
  "checks",
  "answers",
  "trace",
  "agents",
  "datasets",
  "samples",
  "labels",
  "models",
  "scoring",
  "judge",
  "ask",
  "columns",
  "query",
  "estimate",
  "groups",
  "audit",
  "search",
  "evaluate",
  "train",
  "operations",
  "engine",
  "library",
  "serve",
  "mcp",
  "cli",
  "extension",
];

const layerZones = LAYERS.slice(0, -1).map((layer, index) => ({
  target: `./src/${layer}`,
  from: [...LAYERS.slice(index + 1).map((later) => `./src/${later}`), "./webview"],
  message: `src/${layer} may import only the layers before it (see docs/architecture.md).`,
}));

const noVscode = { name: "vscode", message: "Only src/extension imports vscode." };

/** All that src/ may take from Node's file system: what reads, and what makes a folder or removes an empty one. */
const HARMLESS = `access closeSync createReadStream existsSync FileHandle lstat mkdir mkdirSync opendir readdir
  readdirSync readFile readFileSync readlink readSync realpath realpathSync rmdir stat statfs statSync watch`;
const THROUGH_THE_GUARD =
  "Write through src/support/disk.ts, with a path from guardOutput (see docs/architecture.md).";

/** The modules that may do each thing by which a write could get round the guard. */
const MAY_WRITE = ["src/support/disk.ts"];
const MAY_GRANT = [
  "src/support/{disk,partial-files,paths,writable-path,write-guard}.ts",
  "src/models/hub/places.ts",
];
const MAY_WRITE_PARQUET = ["src/datasets/export/parquet-sink.ts"];

const noWrites = ["fs", "fs/promises", "node:fs", "node:fs/promises"].map((name) => ({
  name,
  allowImportNames: HARMLESS.split(/\s+/),
  allowTypeImports: true,
  message: THROUGH_THE_GUARD,
}));
const noParquetFiles = {
  name: "hyparquet-writer",
  importNames: ["fileWriter", "parquetWriteFile"],
  message: THROUGH_THE_GUARD,
};
const selectors = (...all) => all.map((selector) => ({ selector, message: THROUGH_THE_GUARD }));
const noOtherWays = selectors(
  ":matches(ImportExpression, CallExpression[callee.name='require'], CallExpression[callee.property.name='getBuiltinModule']) > Literal[value=/^(node:)?fs\\b/]",
  "MemberExpression[object.property.name='workspace'][property.name='fs']",
  "MemberExpression[property.name=/^(create|delete|rename)File$/]",
);
const noGrants = selectors(
  "ImportSpecifier[imported.name='unguarded']",
  "ImportDeclaration[source.value=/writable-path$/] > ImportNamespaceSpecifier",
  ":matches(TSAsExpression, TSTypeAssertion) > .typeAnnotation Identifier[name='WritablePath']",
);

export default defineConfig(
  { ignores: ["dist", ".vscode-test", "python"] },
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
    files: ["src/**/*.ts"],
    ignores: MAY_WRITE,
    rules: {
      "@typescript-eslint/no-restricted-imports": ["error", { paths: [...noWrites, noParquetFiles] }],
      "no-restricted-syntax": ["error", ...noOtherWays, ...noGrants],
    },
  },
  { files: MAY_GRANT, rules: { "no-restricted-syntax": ["error", ...noOtherWays] } },
  {
    files: MAY_WRITE_PARQUET,
    rules: { "@typescript-eslint/no-restricted-imports": ["error", { paths: noWrites }] },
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
              regex:
                "/src/(?!(?:solution/types|trace/words|audit/words|evaluate/higher-first|columns/presets|engine/workbench/query)$)",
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
