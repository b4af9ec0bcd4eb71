`ifndef PACKET_SUM_SVH
`define PACKET_SUM_SVH
`define SAMPLE_BITS 8
`endif
