-- The ALU of stream_alu.v in VHDL, for GHDL.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity stream_alu is
  port (
    clk        : in  std_logic;
    rst        : in  std_logic;
    in_valid   : in  std_logic;
    in_ready   : out std_logic;
    in_op      : in  std_logic_vector(1 downto 0);
    in_a       : in  std_logic_vector(31 downto 0);
    in_b       : in  std_logic_vector(31 downto 0);
    out_valid  : out std_logic;
    out_ready  : in  std_logic;
    out_result : out std_logic_vector(31 downto 0)
  );
end entity;

architecture rtl of stream_alu is
  signal held, valid, advance, ready : std_logic;
  signal op : std_logic_vector(1 downto 0);
  signal a, b : unsigned(31 downto 0);
begin
  advance <= not valid or out_ready;
  ready <= not held or advance;
  in_ready <= ready;
  out_valid <= valid;

  process (clk) begin
    if rising_edge(clk) then
      if advance = '1' then
        valid <= held;
        case op is
          when "00" => out_result <= std_logic_vector(b + a);
          when "01" => out_result <= std_logic_vector(b - a);
          when "10" => out_result <= std_logic_vector(b xor a);
          when "11" => out_result <= std_logic_vector(b and a);
          when others => null;
        end case;
      end if;
      if ready = '1' then
        held <= in_valid;
        op <= in_op;
        a <= unsigned(in_a);
        b <= unsigned(in_b);
      end if;
      if rst = '1' then
        held <= '0';
        valid <= '0';
      end if;
    end if;
  end process;
end architecture;
