/** A top module that gives a design its stimuli and sums up its outputs, so that both simulators run the same text. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { SignalType } from "../../../rtl-model/support/numbers/types.js";
import type { PortTypes } from "../../../rtl-model/toolchain/hdl/index.js";

export const HARNESS = "sbm_bench";

export interface Wiring {
  readonly top: string;
  readonly clock: string;
  readonly reset?: { readonly port: string; readonly activeLow: boolean };
  /** The cycles from one reset to the next; 0 for one reset alone. */
  readonly resetEvery: number;
}

const RESET_CYCLES = 4;
/** Its multiples spread the generator's state differently over each word. */
const GOLDEN_RATIO = 0x9e3779b1;

interface Word {
  readonly select: string;
  readonly width: number;
}

function wordsOf(signal: string, { width, lanes }: SignalType): Word[] {
  return range(Math.ceil((width * lanes) / 32)).map((k) => {
    const size = Math.min(32, width * lanes - 32 * k);
    return { select: `${signal}[${32 * k + size - 1}:${32 * k}]`, width: size };
  });
}

function escaped(name: string): string {
  return `\\${name} `;
}

/** Every input but the clock and the reset gets new random bits in each cycle. */
export function harnessText({ top, clock, reset, resetEvery }: Wiring, ports: PortTypes): string {
  const named = (stem: string, side: PortTypes["outputs"]): { port: string; name: string; type: SignalType }[] =>
    Object.entries(side)
      .filter(([port]) => port !== reset?.port)
      .map(([port, type], k) => ({ port, name: stem + k, type }));
  const [inputs, outputs] = [named("in", ports.inputs), named("out", ports.outputs)];
  const declared = ({ name, type }: { name: string; type: SignalType }): string =>
    `[${type.width * type.lanes - 1}:0] ${name}`;
  const stimuli = inputs
    .flatMap(({ name, type }) => wordsOf(name, type))
    .map(({ select, width }, k) => {
      const product = `noise * 32'd${Math.imul(GOLDEN_RATIO, 2 * k + 1) >>> 0}`;
      return `    ${select} <= ${product} >> ${32 - width};`;
    });
  const responses = outputs.flatMap(({ name, type }) => wordsOf(name, type)).map(({ select }) => ` + ${select}`);
  const connections = [
    `.${escaped(clock)}(clk)`,
    ...(reset ? [`.${escaped(reset.port)}(reset)`] : []),
    ...[...inputs, ...outputs].map(({ port, name }) => `.${escaped(port)}(${name})`),
  ];
  const lastAge = resetEvery > 0 ? `age == ${resetEvery - 1} ? 0` : `age == ${RESET_CYCLES} ? age`;
  const level = Number(!reset?.activeLow);
  return `module ${HARNESS} (input wire clk, output reg [31:0] digest = 0);
  reg [31:0] noise = 1, age = 0;
  reg reset = ${level};
  wire [31:0] first = noise ^ noise << 13, second = first ^ first >> 17;
${inputs.map((input) => `  reg ${declared(input)} = 0;`).join("\n")}
${outputs.map((output) => `  wire ${declared(output)};`).join("\n")}
  ${escaped(top)} dut (${connections.join(", ")});
  always @(posedge clk) begin
    noise <= second ^ second << 5;
    age <= ${lastAge} : age + 1;
    reset <= age < ${RESET_CYCLES} ? ${level} : ${1 - level};
${stimuli.join("\n")}
    // Simulators differ on what comes out before the first reset has taken hold.
    digest <= age < ${RESET_CYCLES} ? digest : {digest[26:0], digest[31:27]}${responses.join("")};
  end
endmodule
`;
}

/** Prints the seconds that the cycles took, and the digest. */
export const VERILATOR_MAIN = `#include <chrono>
#include <cstdio>
#include <cstdlib>
#include "V${HARNESS}.h"
int main(int, char** argv) {
  V${HARNESS} top;
  const auto started = std::chrono::steady_clock::now();
  for (long left = std::atol(argv[1]); left > 0; left--) {
    top.clk = 0;
    top.eval();
    top.clk = 1;
    top.eval();
  }
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  std::printf("\\ntimed %.9f %u\\n", taken.count(), top.digest);
}
`;
