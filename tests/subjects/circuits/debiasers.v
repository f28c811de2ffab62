// Debiasers, sound and faulty. All have the ports clk, rst, in, in_valid, out and out_valid.

module von_neumann #(parameter FAULT = "none") (
    input clk, rst, in, in_valid, output reg out, out_valid);
  reg have, first;
  always @(posedge clk) begin
    if (FAULT != "held" || !in_valid) out_valid <= 0;
    if (in_valid) begin
      have <= !have;
      if (have && in != first) out_valid <= 1;
    end else if (FAULT == "phase") have <= !have;
    if (in_valid || FAULT == "idle") first <= in;
    if (in_valid) out <= first;
    if (rst) begin
      if (FAULT != "unreset") have <= 0;
      out_valid <= FAULT == "eager";
      out <= 0;
    end
  end
endmodule

// Its output is not registered, its reset is asynchronous, and it takes the falling edge.
module mealy (input clk, rst, in, in_valid, output out, out_valid);
  reg have, first;
  always @(negedge clk or posedge rst)
    if (rst) have <= 0;
    else if (in_valid) have <= !have;
  always @(negedge clk) if (in_valid) first <= in;
  assign out = first, out_valid = in_valid && have && in != first;
endmodule

// Registers before and after, most of them without reset.
module pipelined (input clk, rst, in, in_valid, output reg out, out_valid);
  reg late, late_valid;
  wire fair, fair_valid;
  von_neumann core (clk, rst, late, late_valid, fair, fair_valid);
  always @(posedge clk) {late, late_valid, out, out_valid} <= {in, in_valid, fair, fair_valid};
endmodule

// The output depends on the power-up of `flip`, and is uniform either way.
module flipping (input clk, rst, in, in_valid, output out, out_valid);
  reg flip;
  wire fair;
  von_neumann core (clk, rst, in, in_valid, fair, out_valid);
  always @(posedge clk) if (out_valid && !rst) flip <= !flip;
  assign out = fair ^ flip;
endmodule

// One power-up of sixteen passes raw bits.
module locked (input clk, rst, in, in_valid, output out, out_valid);
  reg [3:0] mode;
  wire fair, fair_valid;
  mealy core (clk, rst, in, in_valid, fair, fair_valid);
  always @(negedge clk) mode <= mode;
  assign out = mode == 5 ? in : fair, out_valid = mode == 5 ? in_valid : fair_valid;
endmodule

// Each bit waits in a memory until DEPTH more have come.
module queued #(parameter DEPTH = 3) (input clk, rst, in, in_valid, output out, out_valid);
  reg memory[0:DEPTH-1];
  reg [$clog2(DEPTH)-1:0] place;
  reg full;
  wire fair, fair_valid;
  von_neumann core (clk, rst, in, in_valid, fair, fair_valid);
  always @(posedge clk)
    if (rst) {place, full} <= 0;
    else if (fair_valid) begin
      memory[place] <= fair;
      place <= place == DEPTH - 1 ? 0 : place + 1;
      if (place == DEPTH - 1) full <= 1;
    end
  assign out = memory[place], out_valid = fair_valid && full;
endmodule

// It ignores idle data, but in a way that simulation with unknown values cannot see.
module decoded (input clk, rst, in, in_valid, output reg out, out_valid);
  reg [1:0] state;
  always @(posedge clk) begin
    out_valid <= 0;
    case ({in_valid, in})
      2'b00, 2'b01: state <= state;
      default: begin
        state <= state[1] ? 0 : {1'b1, in};
        out <= state[0];
        out_valid <= state[1] && state[0] != in;
      end
    endcase
    if (rst) {state, out_valid} <= 0;
  end
endmodule

// `out` is the shift register itself, so it cannot be forgotten between words.
module words #(parameter WIDTH = 4, FAULT = "none") (
    input clk, rst, in, in_valid, output reg [WIDTH-1:0] out, output reg out_valid);
  localparam LAST = FAULT == "short" ? WIDTH - 2 : WIDTH - 1;
  reg [$clog2(WIDTH)-1:0] count;
  wire fair, fair_valid;
  generate
    if (FAULT == "decoded") decoded core (clk, rst, in, in_valid, fair, fair_valid);
    else von_neumann #(FAULT) core (clk, rst, in, in_valid, fair, fair_valid);
  endgenerate
  always @(posedge clk) begin
    out_valid <= fair_valid && count == LAST;
    if (fair_valid) out <= {out, fair};
    if (fair_valid) count <= count == LAST ? 0 : count + 1;
    if (rst) {out, count, out_valid} <= 0;
  end
endmodule

// Two samples in a word. With an alphabet of 4, they are one symbol and need not be independent.
module pairs #(parameter WIDTH = 2) (
    input clk, rst, input [WIDTH-1:0] in, input in_valid, output reg out, out_valid);
  always @(posedge clk) {out, out_valid} <= {in[1], in_valid && ^in[1:0]};
endmodule

// A waiting bit is released raw after PATIENCE idle clocks.
module impatient #(parameter PATIENCE = 6) (input clk, rst, in, in_valid, output out, out_valid);
  reg have, first;
  reg [$clog2(PATIENCE):0] waited;
  wire gives_up = have && !in_valid && waited == PATIENCE - 1;
  always @(posedge clk) begin
    waited <= have && !in_valid ? waited + 1 : 0;
    if (in_valid) {have, first} <= {!have, in};
    if (rst || gives_up) {have, waited} <= 0;
  end
  assign out = first, out_valid = gives_up || in_valid && have && in != first;
endmodule

// It only shrinks a bias.
module parity (input clk, rst, in, in_valid, output out, out_valid);
  reg have, first;
  always @(posedge clk) if (rst) have <= 0; else if (in_valid) {have, first} <= {!have, in};
  assign out = first ^ in, out_valid = in_valid && have;
endmodule

// Three rolls that all differ come in one of six orders, each as likely.
module orders (input clk, rst, input [2:0] in, input in_valid, output reg [2:0] out,
               output reg out_valid);
  reg [2:0] a, b;
  reg [1:0] count;
  always @(posedge clk) begin
    out_valid <= in_valid && count == 2 && a != b && a != in && b != in;
    out <= 2 * ((a > b) + (a > in) + 0) + (b > in);
    if (in_valid) {a, b, count} <= {b, in, count == 2 ? 2'd0 : count + 2'd1};
    if (rst) count <= 0;
  end
endmodule
