// Rules for Yosys's techmap, for the cells whose usual rules turn an undefined result into a bit.

// A buffer stays one, so that two drivers of a wire can be told apart.
(* techmap_celltype = "$buf" *)
module _10_buffer (A, Y);
  parameter WIDTH = 1;
  input [WIDTH-1:0] A;
  output [WIDTH-1:0] Y;
  genvar i;
  for (i = 0; i < WIDTH; i = i + 1) \$_BUF_ buffer (.A(A[i]), .Y(Y[i]));
endmodule

// A reset may load an x. As a wire, the value keeps it.
(* techmap_celltype = "$adff" *)
module _10_reset (CLK, ARST, D, Q);
  parameter WIDTH = 1, CLK_POLARITY = 1, ARST_POLARITY = 1, ARST_VALUE = 0;
  input CLK, ARST;
  input [WIDTH-1:0] D;
  output [WIDTH-1:0] Q;
  wire [WIDTH-1:0] value = ARST_VALUE;
  \$aldff #(.WIDTH(WIDTH), .CLK_POLARITY(CLK_POLARITY), .ALOAD_POLARITY(ARST_POLARITY))
    _TECHMAP_REPLACE_ (.CLK(CLK), .ALOAD(ARST), .AD(value), .D(D), .Q(Q));
endmodule

// A select gives x for each bit that lies outside the vector.
(* techmap_celltype = "$shiftx" *)
module _10_select (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] value, in_range;
  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH),
            .Y_WIDTH(Y_WIDTH))
    values (.A(A), .B(B), .Y(value)), ranges (.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  genvar i;
  for (i = 0; i < Y_WIDTH; i = i + 1) assign Y[i] = in_range[i] ? value[i] : 1'bx;
endmodule

// A division by 0 gives x. The division itself goes by another name, or this rule would recur.
(* techmap_celltype = "$div $mod" *)
module _10_division (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "";
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] quotient, remainder;
  \$__div_mod_trunc #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH),
                      .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    division (.A(A), .B(B), .Y(quotient), .R(remainder));
  assign Y = !B ? {Y_WIDTH{1'bx}} : _TECHMAP_CELLTYPE_ == "$div" ? quotient : remainder;
endmodule
