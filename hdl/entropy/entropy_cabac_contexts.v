// SPDX-License-Identifier: MIT
//
// The state of each context (H.264 clause 9.3.3.2.1.1). A bin leaves two stages later, with the
// state that it found, and with whether it takes the upper part of the range.

`default_nettype none

module entropy_cabac_contexts (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        advance_i,

    input  wire        initialise_i,  // only while no bin is under way
    input  wire [8:0]  initial_context_i,
    input  wire [6:0]  initial_state_i,

    input  wire [3:0]  kinds_i,
    input  wire [1:0]  values_i,
    input  wire [17:0] contexts_i,    // of two decisions: the same, or an even and an odd one

    output reg  [3:0]  kinds_o,
    output reg  [1:0]  uppers_o,
    output reg  [11:0] states_o
);

`include "entropy_cabac_codes.vh"

  // transIdxLPS of table 9-45, from the last state to the first.
  localparam [6*64-1:0] AfterUnlikely = {
    6'd63, 6'd38, 6'd38, 6'd37, 6'd37, 6'd37, 6'd36, 6'd36, 6'd36, 6'd35, 6'd35, 6'd35,
    6'd34, 6'd34, 6'd33, 6'd33, 6'd33, 6'd32, 6'd32, 6'd31, 6'd30, 6'd30, 6'd30, 6'd29,
    6'd29, 6'd28, 6'd27, 6'd27, 6'd26, 6'd26, 6'd25, 6'd24, 6'd24, 6'd23, 6'd22, 6'd22,
    6'd21, 6'd21, 6'd19, 6'd19, 6'd18, 6'd18, 6'd16, 6'd16, 6'd15, 6'd15, 6'd13, 6'd13,
    6'd12, 6'd11, 6'd11, 6'd9, 6'd9, 6'd8, 6'd7, 6'd6, 6'd5, 6'd4, 6'd4, 6'd2,
    6'd2, 6'd1, 6'd0, 6'd0
  };

  reg [3:0]  kinds_q;
  reg [1:0]  values_q;
  reg [17:0] contexts_q;
  reg        is_same_q;  // the second bin finds what the first leaves

  wire [6:0] stored[0:1];  // by RAM
  wire [1:0] uppers;
  wire [1:0] decides = {kinds_q[3:2] == Decision, kinds_q[1:0] == Decision};

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_bin
      wire [6:0] found;

      if (n == 0) begin : g_first
        assign found = stored[contexts_q[0]];
      end else begin : g_second
        assign found = is_same_q ? g_bin[0].after : stored[contexts_q[9]];
      end

      wire [5:0] index       = found[6:1];
      wire       is_unlikely = values_q[n] != found[0];
      wire [6:0] after       = is_unlikely ? {AfterUnlikely[6*index+:6], found[0] ^ (index == 0)} :
          {index + {5'd0, index != 62}, found[0]};

      assign uppers[n] = decides[n] ? is_unlikely : values_q[n];
    end

    for (n = 0; n < 2; n = n + 1) begin : g_ram
      wire       reads_second  = kinds_i[3:2] == Decision && contexts_i[9] == n[0];
      wire [7:0] read_address  = reads_second ? contexts_i[17:10] : contexts_i[8:1];
      wire       writes_second = decides[1] && contexts_q[9] == n[0];
      wire       writes        = writes_second || (decides[0] && contexts_q[0] == n[0]);
      wire [7:0] write_address = writes_second ? contexts_q[17:10] : contexts_q[8:1];
      wire [6:0] written       = writes_second ? g_bin[1].after : g_bin[0].after;
      wire [6:0] read;

      // What is written as it is read goes round the RAM.
      reg       is_newer_q;
      reg [6:0] newer_q;

      always @(posedge clk_i) begin
        if (advance_i) begin
          is_newer_q <= writes && write_address == read_address;
          newer_q    <= written;
        end
      end

      assign stored[n] = is_newer_q ? newer_q : read;

      ram_1r1w #(
          .Width(7),
          .Depth(230)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (initialise_i ? initial_context_i[0] == n[0] : advance_i && writes),
          .write_addr_i(initialise_i ? initial_context_i[8:1] : write_address),
          .write_data_i(initialise_i ? initial_state_i : written),
          .read_i      (advance_i),
          .read_addr_i (read_address),
          .read_data_o (read)
      );
    end
  endgenerate

  always @(posedge clk_i) begin
    if (advance_i) begin
      kinds_q    <= kinds_i;
      values_q   <= values_i;
      contexts_q <= contexts_i;
      is_same_q  <= kinds_i[1:0] == Decision && contexts_i[0] == contexts_i[9];
      kinds_o    <= kinds_q;
      uppers_o   <= uppers;
      states_o   <= {g_bin[1].index, g_bin[0].index};
    end
    if (!rst_ni) begin
      kinds_q <= {NoBin, NoBin};
      kinds_o <= {NoBin, NoBin};
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (initialise_i && decides != 0) $error("a bin meets the contexts' start");
      if (&decides && is_same_q && contexts_q[8:0] != contexts_q[17:9])
        $error("two contexts share a RAM");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
