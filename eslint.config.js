import { dirname, relative, resolve, sep } from "node:path";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

const tests = ["**/*.test.ts", "**/test-support/**"];
const folders = ["rtl-model", "driver", "hal", "testbench", "reports", "api"];

/** What each folder may import, as in docs/reference/architecture.md. */
const mayImport = {
  "rtl-model": [],
  driver: ["rtl-model/support", "rtl-model/spec"],
  hal: ["driver", "rtl-model/support", "rtl-model/spec"],
  testbench: ["rtl-model", "driver", "hal"],
  reports: ["rtl-model"],
  api: folders,
};

/** And each part of rtl-model. The toolchain thus knows nothing of the SBM. */
const partMayImport = {
  support: [],
  toolchain: ["support"],
  spec: ["support"],
  circuit: ["support", "toolchain", "spec"],
  board: ["support", "spec"],
  engines: ["support", "toolchain", "spec", "circuit", "board"],
};

/** Imports are resolved, since folders in different places share names. */
const direction = {
  meta: { schema: false },
  create(context) {
    const [{ own, allowed }] = context.options;
    const report = (problem) => context.report(problem);
    const check = ({ source }) => {
      if (!source?.value?.startsWith(".")) return;
      const target = relative(import.meta.dirname, resolve(dirname(context.filename), source.value)).replaceAll(
        sep,
        "/",
      );
      if (target.includes("/test-support/")) report({ node: source, message: "Only tests may import test support." });
      if ([own, ...allowed].some((folder) => target.startsWith(`${folder}/`))) return;
      report({ node: source, message: `${own} may import ${allowed.join(", ") || "no other folder"}.` });
    };
    return { "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration": check };
  },
};

function importRule(own, allowed) {
  return { files: [`${own}/**/*.ts`], ignores: tests, rules: { "layout/direction": ["error", { own, allowed }] } };
}

const inModel = (part) => `rtl-model/${part}`;

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { curly: ["error", "multi-line"] } },
  { languageOptions: { globals: { console: "readonly", process: "readonly", AbortSignal: "readonly" } } },
  {
    files: folders.map((folder) => `${folder}/**/*.ts`),
    ignores: tests,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-properties": ["error", { property: "pathname", message: "It escapes spaces; use fileURLToPath." }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { plugins: { layout: { rules: { direction } } } },
  Object.entries(mayImport).map(([folder, allowed]) => importRule(folder, allowed)),
  Object.entries(partMayImport).map(([part, allowed]) => importRule(inModel(part), allowed.map(inModel))),
);
