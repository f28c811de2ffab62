// Von Neumann's extractor behind handshakes. All have the same ports.

// FAULT is "none", or one of:
//   "lossy"    sound: it never stops its source, and drops a new bit while another waits
//   "slow"     sound: a 0 takes two clocks more than a 1, and the source waits for it
//   "merged"   it never stops its source, and ORs a new bit into one that waits
//   "expires"  a 1 is withdrawn after two stalls, and a 0 is not
//   "deaf"     it takes samples while it says that it is not ready
//   "hung"     sound: after its first word it never takes another sample
//   "stuck"    after its first word it never takes a sample, and offers that word for ever
module stream #(parameter FAULT = "none") (
    input clk, rst, in, in_valid, out_ready, output reg out, out_valid, output in_ready);
  reg have, first, stalled, ended, rests;
  reg [1:0] due;
  wire room = !out_valid || out_ready;
  wire never_stops = FAULT == "lossy" || FAULT == "merged";
  assign in_ready = never_stops || (FAULT == "deaf" ? !rests : room) && !due && !ended;
  wire take = in_valid && (in_ready || FAULT == "deaf");
  wire fair = take && have && in != first;
  always @(posedge clk) begin
    if (take) {have, first} <= {!have, in};
    {stalled, rests} <= {!room, out_valid};
    if (out_ready && FAULT != "stuck" || FAULT == "expires" && stalled && !room && out)
      out_valid <= 0;
    due <= {due[0], FAULT == "slow" && fair && !first};
    if (due[1]) {out, out_valid} <= 2'b01;
    if (fair && room && (first || FAULT != "slow")) {out, out_valid} <= {first, 1'b1};
    if (fair && !room && FAULT == "merged") out <= out | first;
    if (fair && (FAULT == "hung" || FAULT == "stuck")) ended <= 1;
    if (rst) {have, first, stalled, ended, rests, due, out, out_valid} <= 0;
  end
endmodule

// It gathers two bits and offers them until they are acknowledged, which also restarts it.
module acknowledged (input clk, rst, in, ack, output reg [1:0] out, output out_valid);
  reg have, first;
  reg [1:0] count;
  assign out_valid = count[1];
  always @(posedge clk)
    if (rst || ack) {have, first, count, out} <= 0;
    else if (!out_valid) begin
      {have, first} <= {!have, in};
      if (have && in != first) {out, count} <= {out[0], first, count + 2'd1};
    end
endmodule

// A 1 takes a clock longer than a 0. With LOST, a sample on that clock cancels it.
module uneven #(parameter LOST = 0) (input clk, rst, in, in_valid, output reg out, out_valid);
  reg have, first, due;
  wire fair = in_valid && have && in != first;
  always @(posedge clk) begin
    if (in_valid) {have, first} <= {!have, in};
    due <= fair && first;
    {out, out_valid} <= {due, due && !(LOST && in_valid) || fair && !first};
    if (rst) {have, due, out_valid} <= 0;
  end
endmodule

module uneven_every_clock (input clk, rst, in, output out, out_valid);
  uneven core (clk, rst, in, 1'b1, out, out_valid);
endmodule

// Two noise cells, flags that are active low, and raw bits during the reset.
module banks (input clk, rst, enable, flush, hold_n, output out, out_valid_n);
  wire upper, lower;
  noise_cell one (upper), other (lower);
  reg fair, fair_valid;
  wire runs = enable && !flush && hold_n && !rst;
  always @(posedge clk) {fair, fair_valid} <= {upper, runs && upper != lower};
  assign out = fair, out_valid_n = !(fair_valid || rst);
endmodule

// It takes every sample, so it is sound just if in_ready stays high. Only that reads the last inputs.
module gated_ready #(parameter READY = "awake") (
    input clk, rst, in, in_valid, output reg out, out_valid, output in_ready,
    input sleep, locked, other_clk);
  reg have, first, settled;
  always @(posedge other_clk) settled <= 1;
  assign in_ready = READY == "awake" ? !sleep && locked
                  : READY == "deaf" ? !sleep && !have
                  : READY == "status" ? have : READY == "open" ? 1'bz : settled;
  always @(posedge clk) begin
    if (in_valid) {have, first} <= {!have, in};
    {out, out_valid} <= {first, in_valid && have && in != first};
    if (rst) {have, out_valid} <= 0;
  end
endmodule

// A pair on every clock, and no reset: only the first word can be a value from the power-up.
module unreset_pairs (input clk, input [1:0] in, output reg out, out_valid);
  always @(posedge clk) {out, out_valid} <= {in[0], ^in};
endmodule

// An idle clock spoils the pair, so gaps silence it, until so many have come that raw bits pass.
module starved (input clk, rst, in, in_valid, output reg out, out_valid);
  reg have, first;
  reg [23:0] idle;
  always @(posedge clk) begin
    {have, first, idle} <= {in_valid && !have, in_valid && in, idle + !in_valid};
    {out, out_valid} <= {in_valid && in, in_valid && (idle[23] || have && in != first)};
    if (rst) {have, idle, out_valid} <= 0;
  end
endmodule
