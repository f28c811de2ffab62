// Von Neumann's extractor, with the parts of SystemVerilog that only slang reads.
package pairing;
  typedef enum logic [1:0] {EMPTY, ZERO, ONE} held_t;
  function automatic held_t held(logic sample);
    return sample ? ONE : ZERO;
  endfunction
endpackage

module typed import pairing::*; #(parameter bit LEAK = 0) (
    input logic clk_i, rst_ni, data_i, valid_i, output logic data_o, valid_o);
  held_t state;
  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) state <= EMPTY;
    else if (valid_i) state <= state == EMPTY ? held(data_i) : EMPTY;
  assign data_o = state == ONE;
  assign valid_o = valid_i && state inside {ZERO, ONE} && (LEAK || state != held(data_i));
endmodule
