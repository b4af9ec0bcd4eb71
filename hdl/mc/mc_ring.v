// SPDX-License-Identifier: MIT
//
// The fetched words, in a ring of two banks, so that any two neighbours can be read at once.
// Out of those it picks the taps of a row, and repeats the picture's edge.

`default_nettype none

module mc_ring (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        valid_i,
    input  wire [63:0] word_i,
    input  wire        last_i,        // of a job
    input  wire        failed_i,
    output wire        arrived_o,     // all words of the oldest job
    output wire        failed_o,      // one of them did
    input  wire        done_i,

    input  wire        read_i,
    input  wire        is_chroma_i,
    input  wire [7:0]  address_i,     // of the row
    input  wire [6:0]  first_unit_i,  // signed
    input  wire [4:0]  last_unit_i,
    output reg  [71:0] taps_o         // two clocks later; three pairs of chroma from the third on
);

  reg [7:0] written_q;
  reg       failed_q;

  wire none_arrived;
  wire unused_room;

  // The queue of jobs holds at most 17.
  fifo #(
      .Width(1),
      .Depth(32)
  ) u_arrived (
      .clk_i  (clk_i),
      .clear_i(!rst_ni),
      .push_i (last_i),
      .data_i (failed_q || failed_i),
      .room_o (unused_room),
      .pop_i  (done_i),
      .data_o (failed_o),
      .empty_o(none_arrived)
  );

  assign arrived_o = !none_arrived;

  always @(posedge clk_i) begin
    if (!rst_ni) written_q <= 8'd0;
    else if (valid_i) written_q <= written_q + 8'd1;
    failed_q <= rst_ni && !last_i && (failed_q || failed_i);
  end

  wire [127:0] both;  // the even word, then the odd one
  wire [4:0]   bytes[0:8];
  wire [7:0]   word = address_i + {6'd0, bytes[0][4:3]};

  genvar n;
  generate
    for (n = 0; n < 9; n = n + 1) begin : g_tap
      localparam [6:0] Pair = n < 2 ? 0 : n > 7 ? 2 : n / 2 - 1;

      wire [6:0] wanted = first_unit_i + (is_chroma_i ? Pair : n[6:0]);
      wire [4:0] cut    = wanted[5:0] > {1'b0, last_unit_i} ? last_unit_i : wanted[4:0];
      wire [4:0] unit   = wanted[6] ? 5'd0 : cut;
      reg  [3:0] choice_q;

      assign bytes[n] = is_chroma_i ? {unit[3:0], n[0]} : unit;

      always @(posedge clk_i) begin
        choice_q       <= bytes[n][3:0] ^ {address_i[0], 3'd0};
        taps_o[8*n+:8] <= both[8*choice_q+:8];
      end
    end

    for (n = 0; n < 2; n = n + 1) begin : g_bank
      ram_1r1w #(
          .Width(64),
          .Depth(128)
      ) u_ram (
          .clk_i       (clk_i),
          .write_i     (valid_i && written_q[0] == n[0]),
          .write_addr_i(written_q[7:1]),
          .write_data_i(word_i),
          .read_i      (read_i),
          .read_addr_i (word[7:1] + {6'd0, n == 0 && word[0]}),
          .read_data_o (both[64*n+:64])
      );
    end
  endgenerate

endmodule

`default_nettype wire
