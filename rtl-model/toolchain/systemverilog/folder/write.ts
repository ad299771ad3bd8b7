/** Writes an emitted design into a folder, and loses nothing that was there. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { show } from "../../../support/basics/wording.js";
import { checkBoolean } from "../../../support/checks.js";
import { InputError } from "../../../support/errors.js";
import { OutputError, writing } from "../../../support/files/atomic-file.js";
import { writeFolder } from "../../../support/files/folder.js";
import { checkWritable } from "../../../support/files/output.js";
import { isFile } from "../../../support/files/text-file.js";
import type { EmittedDesign } from "../emit.js";
import { GENERATED_NOTE } from "../text/syntax.js";
import { hashOf, MANIFEST_FILE, manifestText, readManifest } from "./manifest.js";

export type FileContents = ReadonlyMap<string, string | Uint8Array>;

export interface FolderOptions {
  /** The folder. It is made if need be. */
  readonly out: string;
  /** Also replaces files that were edited, or that no emit wrote. */
  readonly overwrite?: boolean;
}

interface WriteOptions extends FolderOptions {
  readonly clockMHz?: number;
  readonly moreFiles?: FileContents;
  /** The files that were read, which are never replaced. */
  readonly inputs?: readonly (string | undefined)[];
  readonly signal?: AbortSignal;
}

export interface WrittenFolder {
  readonly fileList: string;
  readonly constraints: readonly string[];
  readonly files: readonly string[];
  readonly warnings: readonly string[];
}

const BACKUP_FOLDER = "sbm-backup";

export function checkFolderOptions({ out, overwrite = false }: FolderOptions): void {
  if (typeof out !== "string" || out === "") throw new InputError(`out must be the path of a folder, not ${show(out)}`);
  checkBoolean("overwrite", overwrite);
}

/** Whether an emit from before there were manifests may have written this. Its file list had no note. */
function seemsEmitted(folder: string, name: string): boolean {
  if (!isFile(join(folder, name))) return false;
  const text = readFileSync(join(folder, name), "utf8");
  if (!name.endsWith(".f")) return text.includes(GENERATED_NOTE);
  return text.includes(name.replace(/f$/, "sv")) && /^\s*([\w.-]+\s+)*$/.test(text);
}

function freeBackupFolder(folder: string): string {
  for (let number = 1; ; number++) {
    const path = join(folder, `${BACKUP_FOLDER}-${number}`);
    if (!existsSync(path)) return path;
  }
}

/** Gives the warnings. */
async function replaceFiles(files: FileContents, options: WriteOptions): Promise<string[]> {
  const { out, overwrite = false, inputs = [], signal } = options;
  const recorded = readManifest(out, overwrite);
  const hashes = new Map([...files].map(([name, content]) => [name, hashOf(content)]));
  const read = (name: string): Buffer => writing(join(out, name), () => readFileSync(join(out, name)));
  const present = [...files.keys()].filter((name) => isFile(join(out, name)));
  for (const name of present) checkWritable(join(out, name), inputs);
  const foreign = present.filter(
    (name) => !overwrite && ![recorded.get(name), hashes.get(name)].includes(hashOf(read(name))),
  );
  const unsure = foreign.filter((name) => !recorded.has(name) && seemsEmitted(out, name));
  const edited = foreign.filter((name) => !unsure.includes(name));
  if (edited.length > 0) {
    const lines = edited.map(
      (name) => `  ${join(out, name)} ${recorded.has(name) ? "was edited" : "is not from an emit"}`,
    );
    const hint =
      "  hint: move them or use another folder; to lose them, give --overwrite (in the API, overwrite: true)";
    throw new OutputError(["nothing was written, since these files would be lost:", ...lines, hint].join("\n"));
  }
  const backup = freeBackupFolder(out);
  if (unsure.length > 0) await writeFolder(backup, new Map(unsure.map((name) => [name, read(name)])), [], signal);
  const manifest = manifestText(new Map([...recorded, ...hashes]));
  await writeFolder(out, new Map([...files, [MANIFEST_FILE, manifest]]), inputs, signal);
  if (unsure.length === 0) return [];
  return [`${out} had no record of which files were edited, so the ${unsure.length} replaced are kept in ${backup}`];
}

/** The sources with their file list and timing constraints. */
export async function writeDesign(design: EmittedDesign, options: WriteOptions): Promise<WrittenFolder> {
  const { clockMHz, moreFiles = new Map(), inputs = [] } = options;
  const constraints = design.constraints({ clockMHz });
  const fileList = `${design.top}.f`;
  const files = new Map<string, string | Uint8Array>([...design.files, ...design.headers, ...constraints]);
  files.set(fileList, [...design.files.keys(), ""].join("\n"));
  for (const [name, content] of moreFiles) {
    if (files.has(name)) {
      throw new OutputError(`rename ${design.origins.get(name)}: an emitted file is called ${name} too`);
    }
    files.set(name, content);
  }
  const warnings = await replaceFiles(files, { ...options, inputs: [...inputs, ...design.origins.values()] });
  return {
    fileList,
    constraints: [...constraints.keys()],
    files: [...files.keys()],
    warnings: [...design.warnings, ...warnings],
  };
}
