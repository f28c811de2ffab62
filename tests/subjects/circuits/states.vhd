-- Von Neumann's extractor as a state machine, whose `when others` does part of the work.
library ieee;
use ieee.std_logic_1164.all;

entity States is
  generic (LEAK : boolean := false);
  port (clk, rst, din, din_valid : in std_logic; dout, dout_valid : out std_logic);
end entity;

architecture rtl of States is
  type held_t is (empty, zero, one);
  signal Held : held_t;
  signal edge : std_logic := '0';
begin
  edge <= din;
  process (clk) begin
    if rising_edge(clk) then
      dout_valid <= '0';
      if rst = '1' then
        Held <= empty;
      elsif din_valid = '1' then
        case Held is
          when empty =>
            if edge = '1' then Held <= one; else Held <= zero; end if;
          when zero =>
            dout <= '0'; dout_valid <= edge; Held <= empty;
          when others =>
            dout <= '1'; dout_valid <= not edge; Held <= empty;
            if LEAK then dout_valid <= '1'; end if;
        end case;
      end if;
    end if;
  end process;
end architecture;
