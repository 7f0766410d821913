library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity lively is
  generic (WIDTH : positive := 4; NAME : string := "nobody");
  port (
    clk     : in    std_logic;
    command : in    unsigned(3 downto 0);
    d       : in    unsigned(7 downto 0);
    own_clk : out   std_logic := '0';
    count   : out   unsigned(WIDTH - 1 downto 0) := (others => '0');
    own_q   : out   unsigned(7 downto 0);
    late    : out   unsigned(7 downto 0);
    slow    : out   std_logic := '0';
    stored  : out   unsigned(7 downto 0);
    sda     : inout std_logic
  );
end entity;

architecture rtl of lively is
  signal held : unsigned(7 downto 0) := x"01";
begin
  process begin
    for i in 1 to 100 loop
      wait for 4 ns;
      own_clk <= not own_clk;
    end loop;
    wait;
  end process;

  count  <= count + 1 when rising_edge(own_clk);
  own_q  <= d when rising_edge(own_clk);
  late   <= d after 2.5 ns when rising_edge(clk);
  slow   <= '1' after 0.5 us;
  sda    <= '0' when command = 9 else 'H';
  held   <= d when rising_edge(clk) and command = 8;
  stored <= held;

  process begin
    wait until rising_edge(clk);
    case to_integer(command) is
      when 1 => std.textio.write(std.textio.output, "hello " & NAME & LF);
      when 2 => report "odd " & to_string(to_integer(d)) severity warning;
      when 3 => report "bad " & to_string(to_integer(d)) severity error;
      when 4 => assert d = 0;
      when 5 => report "hopeless" severity failure;
      when 6 => std.env.finish;
      when 11 => report "fine";
      when others => null;
    end case;
  end process;
end architecture;
