// A wall that bounces: where |x| > 1, x becomes sgn x and p becomes -p / 2. For fixed-point designs.
module bouncing_wall #(
  parameter LANES = 1,
  parameter WIDTH = 16,
  parameter FRACTION = 13
) (
  input  logic clk,
  input  logic rst,
  input  logic valid_i,
  input  logic [LANES * WIDTH - 1:0] x_i,
  input  logic [LANES * WIDTH - 1:0] p_i,
  output logic valid_o,
  output logic [LANES * WIDTH - 1:0] x_o,
  output logic [LANES * WIDTH - 1:0] p_o
);
  localparam logic signed [WIDTH - 1:0] ONE = 1 << FRACTION;

  logic [1:0] valid_q;
  always_ff @(posedge clk) valid_q <= rst ? 2'b00 : {valid_q[0], valid_i};
  assign valid_o = valid_q[1];

  logic [LANES * WIDTH - 1:0] x_q, p_q;
  logic [LANES - 1:0] outside_q;
  always_ff @(posedge clk) begin
    x_q <= x_i;
    p_q <= p_i;
  end

  for (genvar k = 0; k < LANES; k++) begin : lane
    wire signed [WIDTH - 1:0] x = x_i[WIDTH * k +: WIDTH];
    wire signed [WIDTH - 1:0] p = p_q[WIDTH * k +: WIDTH];
    wire signed [WIDTH - 1:0] wall = x_q[WIDTH * k + WIDTH - 1] ? -ONE : ONE;
    wire signed [WIDTH - 1:0] back = -(p >>> 1);
    always_ff @(posedge clk) begin
      outside_q[k] <= x > ONE || x < -ONE;
      x_o[WIDTH * k +: WIDTH] <= outside_q[k] ? wall : x_q[WIDTH * k +: WIDTH];
      p_o[WIDTH * k +: WIDTH] <= outside_q[k] ? back : p;
    end
  end
endmodule
