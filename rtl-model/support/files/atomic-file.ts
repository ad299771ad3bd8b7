import { randomUUID } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { EXIT, SbmError } from "../errors.js";

/** A file that cannot be written. */
export class OutputError extends SbmError {
  override readonly name = "OutputError";
  readonly exitStatus = EXIT.badInput;
}

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: "its folder does not exist",
  ENOTDIR: "its folder does not exist",
  EISDIR: "it is a folder",
  EEXIST: "it is a file, not a folder",
  EACCES: "permission was denied",
  EPERM: "permission was denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would pass the limit on a file's size",
  EPIPE: "its reader has gone",
};

const OPEN_DESCRIPTOR = /^\/dev\/(stdout|stderr|fd\/\d+)$/;

export function failedWrite(path: string, error: unknown): OutputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new OutputError(`cannot write ${path}: ${SYSTEM_FAULTS[code] ?? message}`, { cause: error });
}

/** A reader of standard output that has had enough, as `head` has, is no failure. */
export function isClosedPipe(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === "EPIPE" || code === "ECONNRESET";
}

/** Runs a file operation and turns its failure into an `OutputError` that names the path. */
export function writing<T>(path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw failedWrite(path, error);
  }
}

/** Whether the path is a pipe or a device, which renaming would destroy. */
export function isStream(path: string): boolean {
  const existing = statSync(path, { throwIfNoEntry: false });
  return existing !== undefined && !existing.isDirectory() && (!existing.isFile() || OPEN_DESCRIPTOR.test(path));
}

/** Written piece by piece beside its path, where it appears whole on `commit`. A pipe or device is written directly. */
export class AtomicFile {
  private descriptor: number | undefined;
  private move: { readonly from: string; readonly to: string } | undefined;

  /** `mode` gives the permissions of a file that is new. */
  constructor(
    readonly path: string,
    private readonly mode?: number,
  ) {
    if (typeof path !== "string" || path === "") throw new OutputError("the path of a file to write is needed");
    this.descriptor = writing(path, () => (isStream(path) ? openSync(path, "a") : this.openDraft()));
  }

  write(content: string | Uint8Array): void {
    this.orDiscard(() => {
      try {
        writeFileSync(this.descriptor as number, content);
      } catch (error) {
        if (this.path !== "/dev/stdout" || !isClosedPipe(error)) throw error;
      }
    });
  }

  /** Ends the draft without showing it yet. Some file systems report a full disk only now. */
  finish(): void {
    this.orDiscard(() => this.close());
  }

  commit(): void {
    this.orDiscard(() => {
      this.close();
      if (this.move) renameSync(this.move.from, this.move.to);
    });
  }

  /** Leaves the path as it was. */
  discard(): void {
    this.close();
    if (this.move) rmSync(this.move.from, { force: true });
  }

  private openDraft(): number {
    const existing = statSync(this.path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || this.path.endsWith("/")) throw Object.assign(new Error(), { code: "EISDIR" });
    // Renaming would replace even a file that is write-protected.
    if (existing) accessSync(this.path, constants.W_OK);
    // A symbolic link stays one, and a private file stays private.
    const to = existing ? realpathSync(this.path) : this.path;
    this.move = { from: join(dirname(to), `.${randomUUID()}.part`), to };
    return openSync(this.move.from, "wx", existing?.mode ?? this.mode);
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private orDiscard(operation: () => void): void {
    try {
      writing(this.path, operation);
    } catch (error) {
      this.discard();
      throw error;
    }
  }
}

export function writeFileAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  const file = new AtomicFile(path, mode);
  file.write(content);
  file.commit();
}
