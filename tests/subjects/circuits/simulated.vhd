-- Sound designs that are hard on a simulator.
library ieee;
use ieee.std_logic_1164.all;

entity core is
  generic (DELAY : natural := 1);
  port (clk, rst, din, din_valid : in std_ulogic; dout, dout_valid : out std_ulogic);
end entity;

architecture rtl of core is
  function differ(a, b : std_ulogic) return std_ulogic is
    variable result : std_ulogic;
  begin
    result := a xor b;
    return result;
  end function;
  signal have, -- begin; signal
    first : std_ulogic;
begin
  process (clk, rst) begin
    if rst = '1' then
      have <= '0';
    elsif rising_edge(clk) then
      have <= have xor din_valid after DELAY * 1 ns;
    end if;
  end process;
  first <= din when rising_edge(clk) and din_valid = '1';
  dout <= first;
  dout_valid <= din_valid and have and differ(din, first);
  assert din /= '1' report "started" severity failure;
end architecture;

-- Its rings begin to turn when the reset ends.
library ieee;
use ieee.std_logic_1164.all;

entity rings is
  port (pin, rst : in std_logic; seen : out std_logic_vector(1 downto 0));
end entity;

architecture rtl of rings is
  signal slow, fair, fair_valid : std_logic;
  signal taps : std_logic_vector(3 downto 1);
begin
  slow <= not slow when rising_edge(pin);
  bank : for at in taps'range generate
    signal a, b, c, caught : std_logic;
  begin
    a <= c nand not rst;
    b <= not a;
    c <= not b;
    caught <= c when rising_edge(slow);
    taps(at) <= caught;
  end generate;
  inner : entity work.core port map (slow, rst, taps(3), taps(2), fair, fair_valid);
  seen <= (fair and fair_valid) & taps(1);
end architecture;

-- Ports of other types, a falling edge, and registers that nothing resets.
library ieee;
use ieee.std_logic_1164.all, ieee.numeric_std.all;

entity typed is
  generic (LARGEST : positive := 3);
  port (
    clk : in bit;
    data_in : in integer range 0 to LARGEST;
    in_valid : in boolean;
    spare : in signed(3 downto 0);
    data_out : out unsigned(0 downto 0);
    out_valid : out boolean
  );
end entity;

architecture rtl of typed is
  type side_t is (left_side, right_side);
  type state_t is record
    count : unsigned(2 downto 0);
    side : side_t;
  end record;
  signal state : state_t;
  signal is_fair : boolean;
begin
  is_fair <= in_valid and (data_in = 1 or data_in = 2);
  process (clk) begin
    if clk'event and clk = '0' then
      if is_fair then
        state.count <= state.count + 1;
        if state.side = left_side then state.side <= right_side; else state.side <= left_side; end if;
      end if;
    end if;
  end process;
  data_out <= "1" when (data_in = 1) xor (state.count(0) = '1' and state.side = left_side) else "0";
  out_valid <= is_fair;
end architecture;

-- It stops for good after 40 equal pairs in a row.
library ieee;
use ieee.std_logic_1164.all, ieee.numeric_std.all;

entity watchful is
  port (clk, rst, din, din_valid : in std_logic; dout, dout_valid : out std_logic);
end entity;

architecture rtl of watchful is
  signal have, first : std_logic := '0';
  signal run : unsigned(5 downto 0);
  signal paired : boolean;
begin
  paired <= din_valid = '1' and have = '1' and run /= 40;
  process (clk) begin
    if rising_edge(clk) then
      if din_valid = '1' then have <= not have; first <= din; end if;
      if paired and din = first then run <= run + 1; elsif paired then run <= "000000"; end if;
      if rst = '1' then run <= "000000"; end if;
    end if;
  end process;
  dout <= first;
  dout_valid <= '1' when paired and din /= first else '0';
end architecture;

-- Its outputs are registers that nothing resets, so the first word may be anything.
library ieee;
use ieee.std_logic_1164.all;

entity unreset is
  port (clk, din_valid : in std_logic; din : in std_logic_vector(1 downto 0);
        dout, dout_valid : out std_logic);
end entity;

architecture rtl of unreset is
begin
  dout <= din(0) when rising_edge(clk);
  dout_valid <= din_valid and (din(0) xor din(1)) when rising_edge(clk);
end architecture;
