-- What some releases of GHDL write wrongly as Verilog.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity arithmetic is
  port (input : in signed(7 downto 0); output : out std_logic_vector(87 downto 0));
end entity;

architecture rtl of arithmetic is
  signal reg : std_logic_vector(39 downto 0);
begin
  with input(1 downto 0) select
    reg <= x"F000000001" when "00", x"0123456789" when "01", x"8000000003" when others;
  output <= reg
    & std_logic_vector(shift_right(input, 2))
    & std_logic_vector(input / to_signed(3, 8))
    & std_logic_vector(input rem to_signed(5, 8))
    & std_logic_vector(input mod to_signed(5, 8))
    & std_logic_vector(abs input)
    & std_logic_vector(resize(input(7 downto 4) * input(3 downto 0), 8));
end architecture;
