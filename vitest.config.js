import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

const root = import.meta.dirname;
const FOLDERS = ["rtl-model", "driver", "hal", "testbench", "reports", "api"];
const tests = FOLDERS.flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".test.ts"))
    .map((name) => join(folder, name).replaceAll("\\", "/")),
);

/** A mocked module stays mocked. Other files share one process, which then stays warm. */
const mocksModules = (file) => /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(join(root, file), "utf8"));
const isolated = tests.filter(mocksModules);

const common = {
  setupFiles: ["testbench/test-support/setup.ts"],
  // Only a guard against hangs: speed is measured by `npm run bench`.
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    globalSetup: "testbench/test-support/announce.ts",
    // Vitest would leave a core free, which on two cores doubles the time.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { ...common, name: "isolated", include: isolated } },
      {
        test: {
          ...common,
          name: "shared",
          include: ["**/*.test.ts"],
          exclude: ["node_modules", "dist", ...isolated],
          isolate: false,
        },
      },
    ],
  },
});
