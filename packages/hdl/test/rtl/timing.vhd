library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity timing is
  port (
    clk, other_clk, rst_n : in std_logic;
    d         : in    unsigned(7 downto 0);
    level     : in    signed(11 downto 0);
    wide      : in    std_logic_vector(99 downto 0);
    drive     : in    std_logic;
    q         : out   unsigned(7 downto 0);
    sum       : out   unsigned(7 downto 0);
    falling_q : out   unsigned(7 downto 0);
    half_clk  : out   std_logic;
    half_q    : out   unsigned(7 downto 0);
    other_q   : out   unsigned(7 downto 0);
    negated   : out   signed(11 downto 0);
    wide_q    : out   std_logic_vector(99 downto 0);
    middle    : out   std_logic_vector(39 downto 0);
    floating  : out   unsigned(3 downto 0);
    data      : inout std_logic_vector(7 downto 0); -- shared with the testbench
    data_q    : out   std_logic_vector(7 downto 0)
  );
end entity;

architecture rtl of timing is
  signal inverted : unsigned(7 downto 0);
begin
  sum      <= d + q;
  negated  <= -level;
  middle   <= wide(69 downto 30);
  floating <= q(3 downto 0) when drive = '1' else "ZZZZ";
  data     <= std_logic_vector(q) when drive = '1' else (others => 'Z');
  inverted <= not d;

  q         <= x"00" when rst_n = '0' else d when rising_edge(clk);
  half_clk  <= '0' when rst_n = '0' else not half_clk when rising_edge(clk);
  wide_q    <= (others => '0') when rst_n = '0' else wide when rising_edge(clk);
  data_q    <= x"00" when rst_n = '0' else to_x01(data) when rising_edge(clk);
  falling_q <= x"00" when rst_n = '0' else q when falling_edge(clk);
  half_q    <= x"00" when rst_n = '0' else d when rising_edge(half_clk);
  other_q   <= x"00" when rst_n = '0' else inverted xor q when rising_edge(other_clk);
end architecture;
