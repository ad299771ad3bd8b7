/** The modules that emitted code builds on. Unless they were edited, they come back as the operators that they stand for. */
import { DELAY_MODULE, DELAY_SOURCE } from "../../systemverilog/library/delay-module.js";
import { FLOAT_FORMS, FLOAT_UNITS, floatModule } from "../../systemverilog/library/float-units.js";
import { Preprocessor } from "./preprocessor.js";
import { type Token, tokensAt } from "./tokens.js";
import { parametersOf, type Unit, unitsOf } from "./units.js";

/** A stub has a constant net of this name and the parameter's for each parameter, since not every netlist lists them. */
export const PARAMETER_NET = "sbm_parameter_";

function formsOf(name: string): Unit[] {
  const unit = FLOAT_UNITS.find((candidate) => candidate.name === name);
  const texts = unit ? FLOAT_FORMS.map((form) => floatModule(unit, form)) : name === DELAY_MODULE ? [DELAY_SOURCE] : [];
  const read = (text: string): Token[] => new Preprocessor(new Map(), []).read(`${name}.sv`, text);
  return texts.map((text) => unitsOf(read(text)).find(({ isModule }) => isModule)!);
}

export function isLibraryText(name: string, { tokens }: Unit): boolean {
  return formsOf(name).some(
    (form) => form.tokens.length === tokens.length && form.tokens.every(({ text }, at) => text === tokens[at].text),
  );
}

/** The module's ports and parameters, without its logic. */
export function libraryUnit(name: string): Unit | undefined {
  const [unit] = formsOf(name);
  if (!unit) return undefined;
  const header = unit.tokens.slice(0, unit.tokens.findIndex(({ text }) => text === ";") + 1);
  const nets = parametersOf(unit).map(
    (key) => `wire [${key === "INIT" ? "WIDTH - 1" : 31}:0] ${PARAMETER_NET}${key} = ${key};`,
  );
  return {
    ...unit,
    tokens: [...header, ...tokensAt(header.at(-1)!, `${nets.join(" ")} endmodule`)],
  };
}
