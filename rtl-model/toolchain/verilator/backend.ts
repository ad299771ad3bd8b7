/** The simulator's back end in a process that Verilator has built. Inputs go with each request, and signals come with each reply. */
import { vector } from "../../support/numbers/types.js";
import { packed, unpacked, wordsFor, wordsPerLane } from "../../support/numbers/values.js";
import { PICOSECONDS_PER_MICROSECOND, Timeline } from "../netlist/clocks.js";
import { type Check, type Memory, type Node, type RegisterNode, scopesOf } from "../netlist/netlist.js";
import type { Backend, RunOutcome } from "../simulation/backend.js";
import { Child } from "./child.js";
import { VerilatorError } from "./errors.js";
import type { Field, Harness } from "./harness.js";
import { inUsersTerms } from "./messages.js";
import { OPERATIONS, REQUEST_HEADER, STATUS } from "./program.js";

const EVERY_CLOCK = -1;
/** Few enough to be read well within the time-out. */
const ROWS_AT_ONCE = 256;

export interface RunOptions {
  /** Of the main clock. It matters only to delays in users' code. */
  readonly clockMHz: number;
  /** For stimuli that need not make sense: nothing is printed, and no check or `$finish` ends the run. */
  readonly isTrial?: boolean;
}

interface Reply {
  readonly status: number;
  readonly counted: number;
  readonly rest: Uint8Array;
}

function totalWords(fields: ReadonlyMap<Node, Field>): number {
  return [...fields.values()].reduce((total, { words }) => total + words, 0);
}

/** For a simulator that was dropped without being closed. */
const abandoned = new FinalizationRegistry<Child>((child) => child.kill());

export class VerilatorBackend implements Backend {
  private readonly child: Child;
  private readonly request: Uint32Array;
  private readonly values: Uint32Array;
  private readonly edges: number[];
  private isSettled = false;
  private failure: Error | undefined;

  constructor(
    program: string,
    private readonly harness: Harness,
    { clockMHz, isTrial = false }: RunOptions,
  ) {
    const { periods, firstEdges } = new Timeline(harness.netlist.clocks);
    const args = [
      Number(isTrial),
      PICOSECONDS_PER_MICROSECOND / clockMHz,
      ...periods.flatMap((period, k) => [period, firstEdges[k]]),
    ];
    this.request = new Uint32Array(REQUEST_HEADER + totalWords(harness.inputs) + harness.serviceWords);
    this.values = new Uint32Array(totalWords(harness.observed));
    this.edges = periods.map(() => 0);
    this.child = new Child(program, args.map(String), isTrial);
    abandoned.register(this, this.child);
  }

  reader(node: Node): () => Uint32Array {
    if (this.harness.inputs.has(node)) return () => unpacked(node.type, this.input(node));
    const { first, words } = this.harness.observed.get(node)!;
    const value = this.values.subarray(first, first + words);
    return () => {
      this.settle();
      return unpacked(node.type, value);
    };
  }

  writer(node: Node): (words: Uint32Array) => void {
    const held = this.input(node);
    return (words) => {
      const value = packed(node.type, words);
      if (value.every((word, k) => word === held[k])) return;
      held.set(value);
      this.isSettled = false;
    };
  }

  deposit(node: RegisterNode, words: Uint32Array): boolean {
    const place = this.harness.places.get(node);
    if (place === undefined) return false;
    this.request.set(packed(node.type, words), this.request.length - this.harness.serviceWords);
    this.ask(OPERATIONS.deposit, place);
    return true;
  }

  run(limit: number, until: readonly Node[], counted: number): RunOutcome {
    const { inputs, observed } = this.harness;
    if (until.some((node) => (this.isSettled || inputs.has(node)) && this.reader(node)()[0] === 1)) {
      return { cycles: 0 };
    }
    const signals = until.flatMap((node) => observed.get(node)?.index ?? []);
    for (let cycles = 0; ;) {
      const reply = this.ask(OPERATIONS.run, limit - cycles, counted, signals.length, ...signals);
      cycles += reply.counted;
      if (reply.status === STATUS.stopped) return { cycles, failed: this.ownAssertion(reply.rest) };
      if (reply.status === STATUS.done) return { cycles };
    }
  }

  holdReset(high: boolean): void {
    this.request[1] = Number(high);
    this.isSettled = false;
  }

  reset(): void {
    this.ask(OPERATIONS.run, 1, EVERY_CLOCK, 0);
  }

  settle(): void {
    if (!this.isSettled) this.ask(OPERATIONS.run, 0);
  }

  edgeCounts(): number[] {
    return [...this.edges];
  }

  readMemory(memory: Memory, first: number, count: number): Uint32Array {
    const { access, places, serviceWords } = this.harness;
    const cells = access.memories.get(memory);
    if (!cells) throw new RangeError(`the memory ${memory.name} is not among this simulator's probes`);
    const [word, laneWords] = [vector(cells.lanes, memory.element), wordsPerLane(memory.element)];
    const rowLanes = cells.lanes * cells.banks.length;
    const [firstRow, endRow] = [Math.floor(first / rowLanes), Math.ceil((first + count) / rowLanes)];
    const all = new Uint32Array((endRow - firstRow) * rowLanes * laneWords);
    for (const bank of cells.banks.keys()) {
      for (let start = firstRow; start < endRow; start += ROWS_AT_ONCE) {
        const rows = Math.min(ROWS_AT_ONCE, endRow - start);
        const { rest } = this.ask(OPERATIONS.read, places.get(memory)! + bank, start, rows);
        for (let row = 0; row < rows; row++) {
          const bits = new Uint32Array(
            rest.buffer,
            rest.byteOffset + 4 * serviceWords * row,
            wordsFor(word.lanes * word.width),
          );
          all.set(unpacked(word, bits), ((start + row - firstRow) * rowLanes + bank * cells.lanes) * laneWords);
        }
      }
    }
    const offset = (first - firstRow * rowLanes) * laneWords;
    return all.slice(offset, offset + count * laneWords);
  }

  hits(): number {
    throw new RangeError("cover points are not counted in Verilator");
  }

  /** Runs the users' `final` blocks if it still can, and ends the process. */
  async close(): Promise<void> {
    try {
      if (!this.failure) this.ask(OPERATIONS.end);
    } catch (error) {
      // A check in a `final` block counts, but a process that has gone meanwhile has lost nothing.
      if (!(error instanceof VerilatorError) || error.code === "stopped") throw error;
    } finally {
      this.kill();
      await this.child.close();
    }
  }

  kill(): void {
    this.failure ??= new RangeError("the simulator is closed");
    this.child.kill();
  }

  private input(node: Node): Uint32Array {
    const { first, words } = this.harness.inputs.get(node)!;
    return this.request.subarray(REQUEST_HEADER + first, REQUEST_HEADER + first + words);
  }

  private ask(operation: number, ...args: number[]): Reply {
    if (this.failure) throw this.failure;
    const { request, edges, values } = this;
    request[0] = operation;
    request.set(args, 2);
    try {
      const bytes = this.child.exchange(request);
      const words = new Uint32Array(bytes.buffer, bytes.byteOffset, 2 + edges.length + values.length);
      const reply = { status: words[0], counted: words[1], rest: bytes.subarray(words.byteLength) };
      edges.forEach((_, k) => (edges[k] += words[2 + k]));
      values.set(words.subarray(2 + edges.length));
      this.isSettled = true;
      if (reply.status < STATUS.stopped || (reply.status === STATUS.stopped && this.ownAssertion(reply.rest))) {
        return reply;
      }
      throw this.errorOf(reply);
    } catch (error) {
      this.failure = error as Error;
      this.child.kill();
      throw error;
    }
  }

  private textOf(message: Uint8Array): string {
    return inUsersTerms(Buffer.from(message).toString(), this.harness.design)
      .trim()
      .replace(/^\[\d+\] %(Error|Fatal): /, "");
  }

  /** The one in the netlist that a message tells of, unless it is in users' own text. */
  private ownAssertion(message: Uint8Array): Check | undefined {
    const { netlist, design } = this.harness;
    const name = /Assertion failed in (\S+): /.exec(this.textOf(message))?.[1];
    return netlist.checks.find((check) => design.writes(check.scope) && design.nameOf(check) === name);
  }

  private errorOf({ status, rest }: Reply): VerilatorError {
    const [text, when] = [this.textOf(rest), `in cycle ${this.edges[0]}`];
    if (status === STATUS.crashed) return new VerilatorError("died", `the Verilator process crashed ${when}: ${text}`);
    if (/did not converge/.test(text)) {
      const suspects = [...new Set(scopesOf(this.harness.netlist).flatMap(({ external }) => external?.origin ?? []))];
      return new VerilatorError(
        "hung",
        `the logic never settles ${when}: there is a combinational loop in or through the module at ${suspects.join(" or ")}`,
      );
    }
    return new VerilatorError(
      status === STATUS.finished ? "finished" : "stopped",
      `${text} (${when} of the Verilator simulation)`,
    );
  }
}
