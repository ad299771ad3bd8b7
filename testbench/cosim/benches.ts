/**
 * The benches that replay a recording. Each ends by printing `replay equal CYCLES TIMED_SECONDS`, or at the first
 * difference `replay differs CYCLE` and then, a word a line from the highest, `word EXPECTED ACTUAL` in binary.
 * The edges of step n come at time 2n + 1.
 */
import type { EmittedDesign } from "../../rtl-model/toolchain/systemverilog/emit.js";
import {
  concatenate,
  indent,
  instance,
  logic,
  sized,
  wrap,
} from "../../rtl-model/toolchain/systemverilog/text/syntax.js";
import { resetsAtPowerUp } from "../../rtl-model/toolchain/systemverilog/power-up.js";
import type { Field } from "./layout.js";
import { HEADER_WORDS, type Recorder, TIMED } from "./recorder.js";

/** `$` keeps these apart from every emitted name. */
export const HARNESS = "cosim$harness";
export const ICARUS_BENCH = "cosim$bench";
export const RECORDING_FILE = "recording.bin";

type Layouts = Pick<Recorder, "stimulus" | "response">;

/** Gives every design the same ports. */
export function harness(design: EmittedDesign, { stimulus, response }: Layouts): string {
  const isPort = ({ node }: Field): boolean => !node.scope.parent && node.scope.outputs.some((port) => port === node);
  const net = (field: Field): string => (isPort(field) ? `out${field.firstWord}` : `dut$.${design.nameOf(field.node)}`);
  const outputs = response.fields.filter(isPort);
  const ports = [
    ...design.clocks.flatMap(({ clk, rst }, k) => [
      [clk, design.clocks.length > 1 ? `clk[${k}]` : "clk"] as const,
      [rst, "stimulus[0]"] as const,
    ]),
    ...stimulus.fields.map(
      ({ node, firstWord, bits }) => [design.nameOf(node), `stimulus[${32 * firstWord} +: ${bits}]`] as const,
    ),
    ...outputs.map((field) => [design.nameOf(field.node), net(field)] as const),
  ];
  const assignments = response.fields.map((field) => {
    const spare = -field.bits & 31;
    const value = concatenate([...(spare > 0 ? [sized(spare, 0)] : []), net(field)]);
    return `assign response[${32 * field.firstWord} +: ${field.bits + spare}] = ${value};`;
  });
  const body = [
    ...outputs.map((field) => `${logic(field.bits)} ${net(field)};`),
    ...instance(design.top, "dut$", ports),
    ...resetsAtPowerUp(design, "dut$"),
    ...(assignments.length > 0 ? assignments : ["assign response = 0;"]),
  ];
  return `\
module ${HARNESS} (
  input  ${logic(design.clocks.length)} clk,
  input  logic wake,
  input  ${logic(32 * stimulus.words)} stimulus,
  output wire ${logic(32 * response.words)} response
);
${indent(body).flatMap(wrap).join("\n")}
endmodule
`;
}

export function icarusBench(design: EmittedDesign, { stimulus, response }: Layouts): string {
  const words = HEADER_WORDS + stimulus.words + response.words;
  return `\
module ${ICARUS_BENCH};
  ${logic(design.clocks.length)} clk = 0;
  logic wake = 0;
  ${logic(32 * stimulus.words)} stimulus;
  ${logic(32 * response.words)} expected;
  wire ${logic(32 * response.words)} response;
  ${logic(32 * words)} record;
  logic [31:0] count, flags, rising;
  longint cycle = 0;
  int file;
  ${HARNESS} harness (.clk(clk), .wake(wake), .stimulus(stimulus), .response(response));

  initial begin
    $display("time unit %0t", 1);
    file = $fopen("${RECORDING_FILE}", "rb");
    while ($fscanf(file, "%u", record) == 1) begin
      {expected, stimulus, rising, flags, count} = record;
      wake <= 1;
      repeat (count) begin
        #1;
        if (flags == 0 && response !== expected) begin
          $display("replay differs %0d", cycle);
          for (int k = ${response.words - 1}; k >= 0; k--)
            $display("word %b %b", expected[32 * k +: 32], response[32 * k +: 32]);
          $finish(0);
        end else begin
          clk = rising;
          #1 clk = 0;
          cycle += rising[0];
        end
      end
    end
    $display("replay equal %0d 0", cycle);
  end
endmodule
`;
}

export const VERILATOR_BENCH = `\
#include <bitset>
#include <chrono>
#include <cstdio>
#include <cstring>
#include "Vharness.h"

int main() {
  static Vharness top;
  top.contextp()->fatalOnError(false);
  constexpr size_t stimulusWords = sizeof top.stimulus / 4, responseWords = sizeof top.response / 4;
  static struct { uint32_t count, flags, rising, stimulus[stimulusWords], expected[responseWords]; } record;
  FILE* file = std::fopen("${RECORDING_FILE}", "rb");
  unsigned long long cycle = 0, step = 0;
  std::chrono::duration<double> timed{0};
  while (file && std::fread(&record, sizeof record, 1, file) == 1) {
    std::memcpy(&top.stimulus, record.stimulus, sizeof record.stimulus);
    if (!top.wake) {
      // A reset in the first cycle must rise, for the sake of asynchronous resets in users' own text.
      std::memset(&top.stimulus, 0, 4);
      top.eval();
      std::memcpy(&top.stimulus, record.stimulus, 4);
      top.eval();
      top.wake = 1;
    }
    const auto started = std::chrono::steady_clock::now();
    for (uint32_t left = record.count; left > 0; left--, cycle += record.rising & 1) {
      top.contextp()->time(2 * step++ + 1);
      top.clk = 0;
      top.eval();
      if (record.flags == 0 && std::memcmp(&top.response, record.expected, sizeof record.expected) != 0) {
        static uint32_t actual[responseWords];
        std::memcpy(actual, &top.response, sizeof actual);
        std::printf("replay differs %llu\\n", cycle);
        for (size_t k = responseWords; k-- > 0;) {
          const std::bitset<32> wanted(record.expected[k]), found(actual[k]);
          std::printf("word %s %s\\n", wanted.to_string().c_str(), found.to_string().c_str());
        }
        return 0;
      }
      top.clk = record.rising;
      top.eval();
    }
    if (record.flags == ${TIMED}) timed += std::chrono::steady_clock::now() - started;
  }
  std::printf("replay equal %llu %.9f\\n", cycle, timed.count());
}
`;
