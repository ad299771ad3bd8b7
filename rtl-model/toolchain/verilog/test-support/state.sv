// Registers and memories as people write them.
module state (
  input clk, input rst,
  input [15:0] d, input [3:0] address, other, input [1:0] strobe, input enable, clear, load,
  output reg [7:0] plain = 3,
  output reg [7:0] held = 0,
  output reg [7:0] cleared = 5,
  output reg [7:0] reset_to_init = 9,
  output reg [7:0] reset_elsewhere = 1,
  output reg [7:0] reset_last = 0,
  output reg [7:0] async_high = 6,
  output reg [7:0] async_low = 7,
  output reg [7:0] not_reset = 0,
  output reg [7:0] blocking = 0,
  output reg [15:0] by_bytes = 0,
  output reg [15:0] registered_read = 0,
  output reg [15:0] old_data = 0,
  output reg [3:0] shifted = 0,
  output [15:0] new_data, at_once, from_file, offset_read, two_ports, in_registers, tapped,
  output [7:0] lanes
);
  wire rst_n = !rst;
  reg [7:0] scratch;
  always @(posedge clk) begin
    plain <= d[7:0];
    if (enable) held <= d[7:0];
    if (clear) cleared <= 5; else if (!enable) cleared <= cleared + 1;
    if (rst) reset_to_init <= 9; else if (enable && load) reset_to_init <= d[15:8];
    if (!rst_n) reset_elsewhere <= 200; else reset_elsewhere <= reset_elsewhere ^ d[7:0];
    reset_last <= reset_last + d[7:0];
    if (rst) reset_last <= 0;
    scratch = d[7:0] + 1;
    if (enable) scratch = scratch << 1;
    blocking <= scratch;
    if (strobe[0]) by_bytes[7:0] <= d[7:0];
    if (strobe[1]) by_bytes[15:8] <= d[15:8];
    shifted <= {shifted[2:0], enable};
  end
  always @(posedge clk or posedge clear)
    if (clear) async_high <= 6;
    else if (enable) async_high <= d[7:0];
  always @(posedge clk or negedge rst_n)
    if (!rst_n) async_low <= 77;
    else begin
      async_low <= async_low + 1;
      not_reset <= d[15:8];
    end

  reg [15:0] bytes [0:15], rom [0:15], offset [3:12], shared [0:15];
  reg [3:0] address_q = 0;
  initial begin
    for (int k = 0; k < 16; k++) begin
      bytes[k] = 257 * k;
      shared[k] = 0;
    end
    $readmemh("words.hex", rom);
  end
  always @(posedge clk) begin
    for (int k = 0; k < 2; k++) if (strobe[k]) bytes[address][8 * k +: 8] <= d[8 * k +: 8];
    old_data <= bytes[other];
    if (enable) registered_read <= bytes[address];
    address_q <= other;
    if (load) offset[address] <= d;
    if (enable) shared[address[1:0]] <= d;
    if (load) shared[other[1:0]] <= ~d;
  end
  assign new_data = bytes[address_q], at_once = bytes[other], from_file = rom[address];
  assign offset_read = offset[other], two_ports = shared[strobe];

  (* mem2reg *) reg [15:0] few [0:2];
  always @(posedge clk) if (load) few[strobe] <= d;
  assign in_registers = few[other[1:0]];

  reg [15:0] taps [1:3];
  initial for (int k = 1; k < 4; k++) taps[k] = k;
  always @(posedge clk) begin
    if (strobe[0]) taps[1][7:0] <= d[7:0];
    for (int k = 2; k < 4; k++) if (enable) taps[k] <= taps[k - 1];
    if (clear) taps[3][11:4] <= 0;
  end
  assign tapped = taps[other[1:0]];

  for (genvar k = 0; k < 2; k++) begin : lane
    stage #(.START(k + 2)) u (.clock(clk), .reset_n(rst_n), .d(d[4 * k +: 4]), .q(lanes[4 * k +: 4]));
  end
endmodule

module stage #(parameter START = 0) (input clock, input reset_n, input [3:0] d, output [3:0] q);
  reg [3:0] total = START;
  always @(posedge clock) total <= reset_n ? total + d : START;
  assign q = total;
endmodule
