/** The files that `$readmem` loads. */
import { dirname } from "node:path";
import { findFile } from "../../../support/files/text-file.js";
import { stringValue } from "../../external/scan.js";
import type { DesignText } from "./design-text.js";
import { afterMatching, nameOf, readText, type Token } from "./tokens.js";

export function arrayLoadedAt(tokens: readonly Token[], start: number): string | undefined {
  if (!/^\$readmem[bh]$/.test(tokens[start].text)) return undefined;
  let at = start + 2;
  while (at < tokens.length && !/^[,)]$/.test(tokens[at].text)) at = afterMatching(tokens, at);
  return tokens[at + 1] && nameOf(tokens[at + 1]);
}

/** A file's name may reach `$readmem` through parameters, so each string that names a file is taken for one. */
export function renameDataFiles(
  tokens: Token[],
  reader: Token,
  includeDirs: readonly string[],
): Pick<DesignText, "data" | "dataFolders"> {
  const data = new Map<string, string>();
  const names = new Map<string, string>();
  const folders = (token: Token): string[] => [".", dirname(token.file), dirname(reader.file), ...includeDirs];
  let [braces, isComposed] = [0, false];
  for (const [at, token] of tokens.entries()) {
    if (token.text === "{" || token.text === "}") braces += token.text === "{" ? 1 : -1;
    if (token.text[0] !== '"') continue;
    const isPart = braces > 0 || tokens[at - 2].text === "$sformatf";
    isComposed ||= isPart;
    const file = !isPart && findFile(stringValue(token.text), folders(token));
    if (!file) continue;
    if (!names.has(file)) data.set(names.set(file, `m${names.size}`).get(file)!, readText(file, token));
    tokens[at] = { ...token, text: `"${names.get(file)}"` };
  }
  return { data, dataFolders: isComposed ? folders(reader) : undefined };
}
