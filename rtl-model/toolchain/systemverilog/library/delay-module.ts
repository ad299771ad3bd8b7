import { GENERATED_NOTE } from "../text/syntax.js";

export const DELAY_MODULE = "sbm_delay";

export const DELAY_SOURCE = `\
// q is d, CYCLES clocks later. Every stage holds INIT at power-up and after rst. ${GENERATED_NOTE}
module ${DELAY_MODULE} #(
  parameter int WIDTH = 1,
  parameter int CYCLES = 1,
  parameter logic [WIDTH - 1:0] INIT = 0
) (
  input  logic clk,
  input  logic rst,
  input  logic [WIDTH - 1:0] d_i,
  output logic [WIDTH - 1:0] q_o
);
  genvar k;
  generate
    for (k = 0; k < CYCLES; k++) begin : g_stage
      logic [WIDTH - 1:0] q = INIT;
      if (k == 0) begin : g_first
        always @(posedge clk) q <= rst ? INIT : d_i;
      end else begin : g_later
        always @(posedge clk) q <= rst ? INIT : g_stage[k - 1].q;
      end
    end

    if (CYCLES > 0) begin : g_delayed
      assign q_o = g_stage[CYCLES - 1].q;
    end else begin : g_direct
      logic unused_bits;
      assign unused_bits = &{1'b0, clk, rst, INIT};
      assign q_o = d_i;
    end
  endgenerate
endmodule
`;
