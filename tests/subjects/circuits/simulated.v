// Sound designs that are hard on a simulator.
`timescale 1ns / 1ps

module core #(parameter DELAY = 1) (input clk, rst_n, in, in_valid, output reg out, out_valid);
  reg have, first;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {have, out_valid} <= #DELAY 0;
    else {have, out_valid} <= #DELAY {have ^ in_valid, in_valid && have && in != first};
  always @(posedge clk) if (in_valid) {out, first} <= #DELAY {first, in};
endmodule

// Its rings begin to turn when the reset ends. A vendor's cell makes its clock.
module rings (input pin, rst_n, output out, out_valid, output [1:0] taps);
  wire slow;
  VENDOR_PLL #(.DIVIDE(4)) pll (.I(pin), .O(slow));
  genvar at;
  for (at = 0; at < 2; at = at + 1) begin : bank
    wire a, b, c;
    assign a = ~(c & rst_n), b = ~a, c = ~b;
    reg [0:2] caught;
    always @(posedge slow) caught <= {c, caught[0:1]};
    assign taps[at] = caught[2];
  end
  if (1) begin
    core inner (slow, rst_n, taps[1], taps[0], out, out_valid);
  end
endmodule

// It prints what a bench might, and tries to end the simulation.
module talking (input clk, rst_n, in, in_valid, output out, out_valid);
  core inner (clk, rst_n, in, in_valid, out, out_valid);
  // synthesis translate_off
  initial $display("started");
  always @(posedge clk) $display("%b%b", out_valid, out);
  initial #3000 $finish;
  always @(posedge clk) if (out_valid) $stop;
  // synthesis translate_on
endmodule

// Nothing resets the counter. In a simulator the x of its upper bits would spread to the lowest.
module counting (input clk, rst_n, in, in_valid, output out, out_valid);
  reg [7:0] count;
  wire fair;
  core inner (clk, rst_n, in, in_valid, fair, out_valid);
  always @(posedge clk) if (out_valid && rst_n) count <= count + 1;
  assign out = fair ^ count[0];
endmodule

// It makes its own reset from an initial value, and reads a table from a file.
module self_starting (input clk, in, in_valid, output out, out_valid);
  reg awake = 0;
  reg entries[0:1];
  wire fair;
  initial $readmemb("simulated.mem", entries);
  always @(posedge clk) awake <= awake || in_valid;
  core inner (clk, awake, in, in_valid, fair, out_valid);
  assign out = entries[fair];
endmodule

// It stops for good after LIMIT equal pairs in a row.
module watchful #(parameter LIMIT = 40) (input clk, rst_n, in, in_valid, output out, out_valid);
  reg have, first;
  reg [$clog2(LIMIT + 1)-1:0] run;
  wire paired = in_valid && have && run != LIMIT;
  always @(posedge clk) begin
    if (in_valid) {have, first} <= {!have, in};
    if (paired) run <= in == first ? run + 1 : 0;
    if (!rst_n) {have, run} <= 0;
  end
  assign out = first, out_valid = paired && in != first;
endmodule

// It keeps each bit until its reader is free, and takes no samples until then.
module buffered (
    input clk, rst, left, right, in_valid, busy, output in_ready, output reg out, out_valid);
  assign in_ready = !out_valid;
  always @(posedge clk)
    if (rst) out_valid <= 0;
    else if (out_valid) out_valid <= busy;
    else if (in_valid) {out, out_valid} <= {left, left != right};
endmodule
