// Von Neumann's extractor with a fault that only an uneven source brings out.
//
// A sample that has waited too long for its partner is meant to be dropped. But `age` counts the
// clocks for which `first` has been high, not those for which it has waited, so only a 1 is ever
// dropped. Back to back, and with short gaps, the output is exactly uniform.
// `fairdie check --rtl debias_stale.v` refutes it with gaps at random.
module debias_stale #(
    parameter PATIENCE = 5
) (
    input  wire clk,
    input  wire rst,
    input  wire sample,
    input  wire sample_valid,
    output reg  fair_bit,
    output reg  fair_valid
);
  reg first, have_first;
  reg [$clog2(PATIENCE + 1)-1:0] age;

  always @(posedge clk) begin
    fair_valid <= 0;
    if (rst) begin
      have_first <= 0;
      first <= 0;
      age <= 0;
    end else if (sample_valid) begin
      have_first <= !have_first;
      first <= sample;
      age <= 0;
      fair_bit <= first;
      fair_valid <= have_first && sample != first;
    end else if (age == PATIENCE) begin
      have_first <= 0;
    end else if (first) begin
      age <= age + 1;
    end
  end
endmodule
