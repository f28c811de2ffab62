// Designs that need a word from their user, or cannot be judged.

module two_clocks (input clk, slow_clk, in, output reg out, out_valid);
  reg crossed;
  always @(posedge slow_clk) crossed <= in;
  always @(posedge clk) {out, out_valid} <= {crossed, 1'b1};
endmodule

module both_edges (input clk, in, output reg out, out_valid);
  always @(negedge clk) out <= in;
  always @(posedge clk) out_valid <= in;
endmodule

module divided (input clk, in, output reg out, out_valid);
  reg half = 0;
  always @(posedge clk) half <= !half;
  always @(posedge half) {out, out_valid} <= {in, 1'b1};
endmodule

module latched (input clk, in, in_valid, output out, out_valid);
  reg kept;
  always @* if (in_valid) kept = in;
  assign out = kept, out_valid = in_valid;
endmodule

module contended (input in, in_valid, output out, out_valid);
  assign out = !in, out = !in_valid, out_valid = in_valid;
endmodule

module vendor (input in, output out);
  PLACED_LUT lut (.I(in), .O(out));
endmodule

module floating (input in, output out);
  wire forgotten;
  assign out = in ^ forgotten;
endmodule

module two_inputs (input clk, data_a, data_b, output reg out);
  always @(posedge clk) out <= data_a ^ data_b;
endmodule

// The noise is a ring of inverters. The counter has a clock of its own, but no output needs it.
module with_ring (input clk, other_clk, nRst, enable, bypass, output rnd, rnd_valid,
                  output reg [3:0] beats);
  wire [2:0] ring = {~ring[1:0], ~ring[2] & enable};
  reg raw, have, first;
  always @(posedge other_clk) beats <= beats + 1;
  always @(posedge clk) {raw, first, have} <= {ring[0], raw, nRst && enable && !have};
  assign rnd = bypass ? ring[1] : first, rnd_valid = have && raw != first;
endmodule
