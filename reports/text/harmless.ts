/** Control characters, line separators and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Users' text as one line that cannot drive a terminal. The escapes are also JSON's. */
export function harmless(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The same, keeping line breaks. */
export function harmlessLines(text: string): string {
  return text.split("\n").map(harmless).join("\n");
}
