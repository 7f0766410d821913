`define GREETING "hello"
