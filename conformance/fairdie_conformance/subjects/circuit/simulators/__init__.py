"""Running a design's own source in Icarus Verilog or GHDL's simulator.

The netlist only says which wires to drive, set and watch. No value that is recorded comes from it.
"""
