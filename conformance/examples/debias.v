// Von Neumann's extractor, released in words: 01 gives 0, 10 gives 1, and equal pairs give nothing.
// `fairdie check --rtl debias.v` proves it uniform at every length, under any gaps.
module debias #(
    parameter WIDTH = 8
) (
    input  wire             clk,
    input  wire             rst_n,
    input  wire             sample,
    input  wire             sample_valid,
    output reg  [WIDTH-1:0] word,
    output reg              word_valid
);
  reg first, have_first;
  reg [WIDTH-1:0] gathered;
  reg [$clog2(WIDTH + 1)-1:0] count;

  wire fair_bit = first;
  wire fair_valid = sample_valid && have_first && sample != first;
  wire [WIDTH-1:0] shifted = {gathered, fair_bit};
  wire full = fair_valid && count == WIDTH - 1;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      have_first <= 0;
      count <= 0;
      word_valid <= 0;
    end else begin
      if (sample_valid) have_first <= !have_first;
      if (fair_valid) count <= full ? 0 : count + 1;
      word_valid <= full;
    end

  // These need no reset: each is written before it is read.
  always @(posedge clk) begin
    if (sample_valid) first <= sample;
    if (fair_valid) gathered <= shifted;
    if (full) word <= shifted;
  end
endmodule
