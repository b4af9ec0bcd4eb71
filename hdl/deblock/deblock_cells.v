// SPDX-License-Identifier: MIT
//
// Takes the cells q and p in turn, sends their four lines through two filters, and gives the
// cells again in that turn, seven stages after their tickets.

`default_nettype none

module deblock_cells (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         advance_i,
    input  wire         is_late_i,  // the ticket is p's
    input  wire [24:0]  ticket_i,
    input  wire [127:0] cell_i,     // a stage later,
    input  wire [7:0]   alpha_i,    // and these three stages
    input  wire [4:0]   beta_i,
    input  wire [4:0]   limit_i,
    input  wire [2:0]   kind_i,
    output wire [24:0]  ticket_o,
    output wire [127:0] cell_o
);

`include "deblock_codes.vh"

  localparam integer Stages = 7;

  reg [25*Stages-1:0] tickets_q;  // the newest lowest
  reg [127:0]         early_q;    // q, and then the second halves of both
  reg [63:0]          p_q;
  reg [63:0]          q_q;
  reg [127:0]         late_q;     // the first halves of both, and then p

  wire [63:0]  new_p;
  wire [63:0]  new_q;
  wire [127:0] leaving = is_late_i ? {new_q, late_q[127:64]} : late_q;
  wire [127:0] entering;

  assign ticket_o = tickets_q[25*(Stages-1)+:25];

  genvar n;
  generate
    for (n = 0; n < 16; n = n + 1) begin : g_sample
      localparam integer Mirror = 4 * (n % 4) + n / 4;

      assign entering[8*n+:8] = tickets_q[TicketTransposed] ? cell_i[8*Mirror+:8] : cell_i[8*n+:8];
      assign cell_o[8*n+:8]   = ticket_o[TicketTransposed] ? leaving[8*Mirror+:8] : leaving[8*n+:8];
    end

    for (n = 0; n < 2; n = n + 1) begin : g_line
      deblock_line u_line (
          .clk_i    (clk_i),
          .advance_i(advance_i),
          .p_i      (p_q[32*n+:32]),
          .q_i      (q_q[32*n+:32]),
          .alpha_i  (alpha_i),
          .beta_i   (beta_i),
          .limit_i  (limit_i),
          .kind_i   (kind_i),
          .p_o      (new_p[32*n+:32]),
          .q_o      (new_q[32*n+:32])
      );
    end
  endgenerate

  integer stage;

  always @(posedge clk_i) begin
    if (advance_i) begin
      tickets_q <= {tickets_q[25*(Stages-1)-1:0], ticket_i};
      if (is_late_i) begin
        early_q        <= entering;
        p_q            <= early_q[63:0];
        q_q            <= early_q[127:64];
        late_q[127:64] <= new_p;
      end else begin
        early_q[63:0] <= entering[127:64];
        p_q           <= entering[63:0];
        q_q           <= early_q[63:0];
        late_q        <= {new_q, new_p};
      end
    end
    for (stage = 0; stage < Stages; stage = stage + 1)
      if (!rst_ni) tickets_q[25*stage+TicketHalves+:4] <= 4'd0;
  end

endmodule

`default_nettype wire
