import { harmless } from "../text/harmless.js";

/** As any POSIX shell reads it. A character that could drive a terminal is spelt out, for `printf` to write. */
export function shellWord(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  if (harmless(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  const octal = (text: string): string =>
    [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  // A substitution drops the line breaks at its end.
  const [, body, breaks] = /^(.*?)(\n*)$/s.exec(word)!;
  return `"$(printf '${body.replace(/[^\w./=]+/g, octal)}')${breaks}"`;
}

/** `toggleRate` is `--toggle-rate`. */
export function flagName(key: string): string {
  return key.replace(/(?<=[a-z])[A-Z]/g, "-$&").toLowerCase();
}

/** An array repeats its option, and undefined leaves it out. */
export function optionWords(options: object): string[] {
  return Object.entries(options).flatMap(([key, values]) =>
    [values].flat().flatMap((value) => {
      const name = flagName(key);
      if (value === undefined) return [];
      if (typeof value === "boolean") return [`--${value ? "" : "no-"}${name}`];
      return String(value).startsWith("-") ? [`--${name}=${value}`] : [`--${name}`, String(value)];
    }),
  );
}

/** The values of an option such as `--set`. */
export function assignments(settings: object): string[] {
  return Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}`));
}
