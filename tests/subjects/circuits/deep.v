// Von Neumann's extractor behind a packer, with one fault that begins thousands of clocks deep.
//   0: after LIMIT equal pairs in a row, a raw bit is passed.
//   1: after LIMIT equal pairs in a row, the next bit is forced to 0.
//   2: each LIMIT-th word ends in 0.
//   3: a waiting 1 is dropped after LIMIT idle clocks.
module deep #(parameter FAULT = 0, LIMIT = 400, WIDTH = 4) (
  input clk, input rst, input sample, input sample_valid,
  output reg [WIDTH-1:0] word, output reg word_valid
);
  reg waiting, first;
  reg [3:0] filled;
  reg [15:0] count;
  wire is_due = count == LIMIT - 1;
  wire is_last = filled == WIDTH - 1;
  wire takes = sample_valid && waiting && (first != sample || (FAULT == 0 && is_due));
  wire is_forced = is_due && (FAULT == 1 || (FAULT == 2 && is_last));

  always @(posedge clk) begin
    word_valid <= takes && is_last;
    if (word_valid) word <= 0;
    if (sample_valid) {waiting, first} <= {!waiting, sample && !waiting};
    if (takes) begin
      word <= word << 1 | (first && !is_forced);
      filled <= is_last ? 0 : filled + 1;
    end
    case (FAULT)
      0, 1: if (takes) count <= 0; else if (sample_valid && waiting && !is_due) count <= count + 1;
      2: if (takes && is_last) count <= is_due ? 0 : count + 1;
      3: if (sample_valid || !first) count <= 0;
         else if (is_due) {waiting, first, count} <= 0;
         else count <= count + 1;
    endcase
    if (rst) {waiting, first, filled, count, word, word_valid} <= 0;
  end
endmodule
