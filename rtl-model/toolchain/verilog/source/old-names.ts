/** Verilog-2005 may use SystemVerilog's newer keywords as names. */
import { KEYWORDS } from "../../systemverilog/text/keywords.js";
import type { Token } from "./tokens.js";

const VERILOG_2005 = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable edge else end
  endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever fork function
  generate genvar highz0 highz1 if ifnone initial inout input integer join large localparam macromodule medium module nand
  negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real realtime
  reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed small specify specparam strong0 strong1 supply0 supply1
  table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned uwire vectored wait wand weak0 weak1 while
  wire wor xnor xor`.split(/\s+/),
);

export function withOldNames(token: Token): Token {
  const isNewer = KEYWORDS.has(token.text) && !VERILOG_2005.has(token.text) && /\.vh?$/i.test(token.file);
  return isNewer ? { ...token, text: `\\${token.text}` } : token;
}
