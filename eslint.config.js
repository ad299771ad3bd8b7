import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

const tests = ["**/*.test.ts", "**/test-support/**"];
const folders = ["rtl-model", "driver", "hal", "testbench", "reports", "api"];

/** What each folder may import, as in docs/architecture.md. */
const mayImport = {
  "rtl-model": [],
  driver: ["rtl-model"],
  hal: ["driver", "rtl-model/spec"],
  testbench: ["rtl-model", "driver", "hal"],
  reports: ["rtl-model"],
  api: folders,
};

function importRule(folder, allowed) {
  const permitted = [folder, ...allowed].map((path) => `${path}/`).join("|");
  const patterns = [
    {
      regex: `^(\\.\\./)+(?!${permitted})(${folders.join("|")})/`,
      message: `${folder} may import ${allowed.join(", ") || "no other folder"}.`,
    },
    { regex: "/test-support/", message: "Only tests may import test support." },
  ];
  return { files: [`${folder}/**/*.ts`], ignores: tests, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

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
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  Object.entries(mayImport).map(([folder, allowed]) => importRule(folder, allowed)),
);
