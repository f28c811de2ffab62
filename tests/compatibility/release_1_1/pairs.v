// Von Neumann's extractor, with a parameter and an enable for the stored claim to set.
module pairs #(parameter FLIP = 0) (
    input clk, rst, enable, in_valid, sample,
    output reg out_valid, out
);
  reg holding, held;
  always @(posedge clk) begin
    out_valid <= !rst && enable && in_valid && holding && held != sample;
    out <= held ^ FLIP[0];
    if (rst) {holding, held} <= 0;
    else if (in_valid) {holding, held} <= {!holding, sample};
  end
endmodule
