// Each operator, with operands of mixed widths and signs.
module operators (
  input clk, input rst,
  input [6:0] a, input [4:0] b, input [2:0] n, input [99:0] w, input [69:0] v,
  output [8:0] sum, difference, product, quotient, rest, negated, inverted, raised,
  output [8:0] s_sum, s_product, s_quotient, s_rest, s_raised, s_inverse,
  output [3:0] narrow_quotient,
  output [35:0] logic_ops,
  output [15:0] relations,
  output [7:0] reductions,
  output [8:0] left, right, s_left, s_right, s_logical,
  output [3:0] window, below, back,
  output [15:0] word, square,
  output [99:0] w_sum, w_product, w_quotient, w_shifted,
  output reg [11:0] patched,
  output reg [6:0] chosen, first, wild, looked_up, many,
  output [3:0] counted, chain, prefix, through, recast
);
  wire signed [6:0] sa = a;
  wire signed [4:0] sb = b;
  wire signed [2:0] sn = n;
  wire [0:6] ascending = a;
  wire [10:4] raised_range = a;

  assign sum = a + b, difference = b - a, product = a * b, quotient = a / b, rest = a % b;
  assign negated = -sa, inverted = ~sb, raised = b ** n;
  assign s_sum = sa + sb, s_product = sa * sb, s_quotient = sa / sb, s_rest = sa % sb;
  assign s_raised = sb ** n[1:0], s_inverse = sn ** $signed(b[2:0]);
  assign narrow_quotient = a / b;
  assign logic_ops[8:0] = sa & sb, logic_ops[17:9] = a | b, logic_ops[26:18] = sa ^ sb, logic_ops[35:27] = a ~^ b;
  assign relations = {a < b, a <= b, a > b, a >= b, sa < sb, sa <= sb, sa > sb, sa >= sb,
                      a == b, sa == sb, a != b, a === b, a !== b, a === 7'bx, w < v, sa < b};
  assign reductions = {&b, |b, ^w, ~^a, !n, a && n, b || n, ~&n};
  assign left = a << b, right = a >> n, s_left = sa <<< n, s_right = sa >>> b, s_logical = sa >> n;
  assign window = a[n +: 4], below = a[sn +: 4], back = {ascending[n], raised_range[n + 3], ascending[2:3]};
  assign word = w[16 * n[1:0] +: 16];
  assign w_sum = w + v, w_product = w * v, w_quotient = w / v[39:0], w_shifted = $signed(w) >>> a;

  function automatic [3:0] ones(input [6:0] bits);
    ones = 0;
    for (int k = 0; k < 7; k++) ones = ones + bits[k];
  endfunction
  assign counted = ones(a);

  always @* begin
    patched = w[11:0];
    patched[n +: 3] = b[2:0];
    case (n)
      0, 5: chosen = a;
      1: chosen = b;
      2: chosen = 'bx;
      3: chosen = {3'bx1x, b[3:0]};
      default: chosen = ~a;
    endcase
    (* parallel_case *)
    case (1'b1)
      n[0]: first = 1;
      n[1]: first = a;
      n[2]: first = 3;
      default: first = b;
    endcase
    casex (b)
      5'b1xx0x: wild = a;
      5'b0?1zz: wild = 7;
      default: wild = 0;
    endcase
    case (b[3:0])
      0: looked_up = 9;  1: looked_up = 33; 2: looked_up = 7;  3: looked_up = 100; 4: looked_up = 5;
      5: looked_up = 64; 6: looked_up = 3;  7: looked_up = 81; 8: looked_up = 1;   9: looked_up = 127;
      default: looked_up = 2;
    endcase
    case (b[3:0])
      0: many = a;     1: many = a + 1; 2: many = a + 2; 3: many = a + 3; 4: many = a + 4;  5: many = a + 5;
      6: many = a + 6; 7: many = a + 7; 8: many = a + 8; 9: many = a + 9; 12: many = a + 1;
      default: many = b;
    endcase
  end

  wire [15:0] squares [0:19];
  for (genvar k = 0; k < 20; k++) assign squares[k] = k * k + 1;
  assign square = squares[b];

  // Vectors that feed other bits of themselves.
  assign chain = {chain[2:0], n[0]} & a[3:0];
  assign prefix = n[1] ? {b[0], prefix[3:1]} ^ a[3:0] : b[3:0];
  inverter cast (.d($unsigned($signed(a[3:0]) * $signed(b[3:0]))), .flip($signed(b[4:1])), .q(recast));
  inverter u (.d({through[2:0], n[2]}), .flip(a[3:0]), .q(through));
endmodule

module inverter (input [3:0] d, input [3:0] flip, output [3:0] q);
  assign q = d ^ flip;
endmodule
