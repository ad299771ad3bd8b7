import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { isStream, writing } from "../../../../rtl-model/support/files/atomic-file.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import type { Deliver } from "../study.js";
import type { Fingerprint } from "./fingerprint.js";
import { readRecords, recordLine } from "./records.js";

const FORMAT = "sbm-sim checkpoint";
const VERSION = 1;
const MAX_HEADER_BYTES = 2 ** 16;

const anyVersion = z.looseObject({ format: z.literal(FORMAT), version: z.number() });
const thisVersion = z.object({ study: z.string(), inputs: z.record(z.string(), z.string()) });

/** A line that says what the study was made from, then its results. */
export class Checkpoint {
  readonly key: string;
  private readonly descriptor: number;
  private offset = 0;

  /** Creates the file, or refuses one that is not this study's without changing it. */
  constructor(
    readonly path: string,
    fingerprint: Fingerprint,
  ) {
    if (writing(path, () => isStream(path))) throw new InputError("a checkpoint must be a plain file", { file: path });
    this.key = fingerprint.key;
    this.descriptor = writing(path, () => openSync(path, "a+"));
    try {
      this.claim(fingerprint);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The results saved since the last call. An item that two runs both did is delivered twice. */
  readNew(deliver: Deliver): void {
    this.offset = readRecords(this.descriptor, this.key, deliver, this.offset);
  }

  save(index: number, json: string): void {
    this.append(recordLine(this.key, index, json));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private claim(fingerprint: Fingerprint): void {
    const { study, inputs } = fingerprint;
    const header = `${JSON.stringify({ format: FORMAT, version: VERSION, study, inputs })}\n`;
    // The file is new, or its first line was cut short.
    const start = this.readStart();
    if (header.startsWith(start) && start !== header) this.append(header.slice(start.length));
    // It is read again, since another run may have got there first.
    const fault = faultOf(this.readStart().split("\n")[0], fingerprint);
    if (fault) throw new InputError(`${fault}; name another file, or delete this one`, { file: this.path });
  }

  private readStart(): string {
    const bytes = Buffer.alloc(MAX_HEADER_BYTES);
    return bytes.toString("utf8", 0, readSync(this.descriptor, bytes, 0, bytes.length, 0));
  }

  private append(text: string): void {
    writing(this.path, () => writeFileSync(this.descriptor, text));
  }
}

function faultOf(firstLine: string, { study, inputs }: Fingerprint): string | undefined {
  const header = anyVersion.safeParse(parseJson(firstLine)).data;
  if (header && header.version !== VERSION) {
    return `this checkpoint has format version ${header.version}, and this release reads only ${VERSION}`;
  }
  const saved = thisVersion.safeParse(header).data;
  if (!saved) return "this is not a checkpoint";
  if (saved.study !== study) return `this checkpoint is of a ${show(saved.study)}, not a ${show(study)}`;
  const differing = Object.keys({ ...inputs, ...saved.inputs }).filter((name) => inputs[name] !== saved.inputs[name]);
  // The items follow from the other inputs, which tell the user more.
  const named = differing.length > 1 ? differing.filter((name) => name !== "work items") : differing;
  return named.length > 0 ? `this checkpoint was made from other inputs (${named.join(", ")})` : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
