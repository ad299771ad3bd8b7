/** The host's view of the register map: registers by name, fields as numbers. */
import { requireWhole } from "../../support/numbers/types.js";
import { floatToWord, wordToFloat } from "../../support/numbers/floats.js";
import { type FieldName, type Register, type RegisterName, REGISTERS } from "./register-map.js";

export type FieldValues<Name extends RegisterName> = Record<FieldName<Name>, number>;

export interface Mmio {
  readMmio64(offset: number): bigint;
  writeMmio64(offset: number, value: bigint): void;
}

export function unpackRegister<Name extends RegisterName>(name: Name, word: bigint): FieldValues<Name> {
  const { fields }: Register = REGISTERS[name];
  const values: Record<string, number> = {};
  for (const fieldName in fields) {
    const { low, width, float } = fields[fieldName];
    const code = Number(BigInt.asUintN(width, word >> BigInt(low)));
    values[fieldName] = float ? wordToFloat(code) : code;
  }
  return values as FieldValues<Name>;
}

/** Fields left out are 0. */
export function packRegister<Name extends RegisterName>(name: Name, values: Partial<FieldValues<Name>>): bigint {
  const { fields }: Register = REGISTERS[name];
  return Object.entries(values as Record<string, number>).reduce((word, [fieldName, value]) => {
    if (!Object.hasOwn(fields, fieldName)) throw new RangeError(`register ${name} has no field ${fieldName}`);
    const { low, width, float } = fields[fieldName];
    const code = float ? floatToWord(value) : value;
    requireWhole(`${name}.${fieldName}`, code, 0, 2 ** width - 1);
    return word | (BigInt(code) << BigInt(low));
  }, 0n);
}

export class Registers {
  constructor(private readonly mmio: Mmio) {}

  read<Name extends RegisterName>(name: Name): FieldValues<Name> {
    return unpackRegister(name, this.mmio.readMmio64(REGISTERS[name].offset));
  }

  write<Name extends RegisterName>(name: Name, values: Partial<FieldValues<Name>>): void {
    this.mmio.writeMmio64(REGISTERS[name].offset, packRegister(name, values));
  }
}
