import { run } from "./run.js";

/** With its Debian package, and an argument that makes it print its version. */
export type Program = readonly [name: string, debianPackage: string, harmless: string];

export const VERILATOR_PROGRAMS: readonly Program[] = [
  ["verilator", "verilator", "--version"],
  ["make", "make", "--version"],
  ["g++", "g++", "--version"],
];

/** Gives the programs' versions, or says what to install. */
export async function requirePrograms(
  programs: readonly Program[],
  Refusal: new (message: string) => Error,
): Promise<string> {
  const answers = await Promise.allSettled(programs.map(([name, , harmless]) => run(name, [harmless])));
  const missing = programs.filter((_, k) => answers[k].status === "rejected");
  if (missing.length > 0) {
    const packages = [...new Set(missing.map(([, debianPackage]) => debianPackage))].join(" ");
    const names = missing.map(([name]) => name).join(", ");
    throw new Refusal(`cannot run ${names}; on Debian or Ubuntu: sudo apt-get install ${packages}`);
  }
  return answers.map((answer) => (answer.status === "fulfilled" ? answer.value.split("\n")[0] : "")).join("; ");
}
