/** Which bank each job of a stream uses, and what has to be uploaded for it. */
import { type Banks, type Part, PARTS } from "../../rtl-model/spec/design/banks.js";
import type { Coefficients } from "../job.js";
import { matrixOf } from "../matrix/dense-view.js";
import { type CouplingMatrix, sameMatrix } from "../matrix/matrix.js";

export interface Placement {
  readonly banks: Banks;
  /** What no bank holds, so that the host has to map it. */
  readonly changes: readonly Part[];
  /** What has to be uploaded. */
  readonly loads: readonly Part[];
}

/** h is stored in the units of its J, so equal fields beside another J are another image. */
interface Fields {
  readonly couplings: CouplingMatrix;
  readonly values: Float32Array;
}

/** The banks of one memory. */
class BankedMemory<Content> {
  /** That of the latest job. */
  bank: number;
  private readonly held: Content[] = [];

  constructor(
    private readonly banks: number,
    private readonly isSame: (a: Content, b: Content) => boolean,
  ) {
    this.bank = banks - 1;
  }

  find(wanted: Content): Content | undefined {
    return this.held.find((content) => this.isSame(content, wanted));
  }

  /** Anything that is loaded goes to the bank that the job before does not use. */
  use(content: Content, isLoaded: boolean): void {
    this.bank = isLoaded ? (this.bank + 1) % this.banks : this.held.indexOf(content);
    this.held[this.bank] = content;
  }
}

function sameFields(a: Fields, b: Fields): boolean {
  return a.couplings === b.couplings && a.values.every((value, spin) => Object.is(value, b.values[spin]));
}

/** J's image, its scale and its rounding follow from J alone, so equal matrices may share a bank whatever h and the parameters are. */
export class Residency {
  private readonly couplings: BankedMemory<CouplingMatrix>;
  private readonly fields: BankedMemory<Fields>;

  /** Unless it `keeps`, every job is uploaded whole. */
  constructor(
    banks: number,
    private readonly keeps: boolean,
  ) {
    this.couplings = new BankedMemory(banks, sameMatrix);
    this.fields = new BankedMemory(banks, sameFields);
  }

  /** Call for each job in order. Its J and h must not change afterwards. */
  place(coefficients: Coefficients): Placement {
    const matrix = matrixOf(coefficients);
    const heldCouplings = this.couplings.find(matrix);
    const fields = { couplings: heldCouplings ?? matrix, values: coefficients.fields };
    const held = { couplings: heldCouplings, fields: this.fields.find(fields) };
    const changes = PARTS.filter((part) => !held[part]);
    const loads = this.keeps ? changes : PARTS;
    this.couplings.use(fields.couplings, loads.includes("couplings"));
    this.fields.use(held.fields ?? fields, loads.includes("fields"));
    return { banks: { couplings: this.couplings.bank, fields: this.fields.bank }, changes, loads };
  }
}
