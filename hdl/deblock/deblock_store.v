// SPDX-License-Identifier: MIT
//
// Where cells wait: the next macroblock's, this one's between its edges, and the bottom of the
// row above. That has four rows of luma, and two of chroma.

`default_nettype none

module deblock_store (
    input  wire         clk_i,

    input  wire         load_i,
    input  wire [132:0] loaded_i,  // {number, cell}

    input  wire         advance_i,
    input  wire [1:0]   source_i,
    input  wire [24:0]  read_ticket_i,
    output reg  [127:0] cell_o,    // a stage later

    input  wire [24:0]  write_ticket_i,
    input  wire [127:0] cell_i
);

`include "deblock_codes.vh"

  localparam integer LineCells = 480;

  wire [4:0] number[0:1];  // of the cell that is read, and of the one that is written
  wire [8:0] in_line[0:1];

  wire [49:0] tickets = {write_ticket_i, read_ticket_i};

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_ticket
      wire [24:0] ticket    = tickets[25*n+:25];
      wire [8:0]  x         = ticket[TicketX+:9];
      wire [1:0]  y         = ticket[TicketY+:2];
      wire        is_chroma = ticket[TicketPlane+:2] != 0;
      wire        is_cr     = ticket[TicketPlane+1];
      wire [11:0] unused    = {ticket[TicketY+2+:7], ticket[24:TicketHalves]};

      assign number[n]  = is_chroma ? {2'b10, is_cr, y[0], x[0]} : {1'b0, y[1], x[1], y[0], x[0]};
      assign in_line[n] = is_chroma ? {x[7:0], is_cr} : x;
    end
  endgenerate

  wire writes_line   = advance_i && write_ticket_i[TicketToLine];
  wire writes_chroma = write_ticket_i[TicketPlane+:2] != 0;

  wire [127:0] from_input;
  wire [127:0] from_work;
  wire [127:0] from_luma;
  wire [63:0]  from_chroma;
  reg  [1:0]   source_q;

  ram_1r1w #(
      .Width(128),
      .Depth(24)
  ) u_input (
      .clk_i       (clk_i),
      .write_i     (load_i),
      .write_addr_i(loaded_i[132:128]),
      .write_data_i(loaded_i[127:0]),
      .read_i      (advance_i && source_i == FromInput),
      .read_addr_i (number[0]),
      .read_data_o (from_input)
  );

  ram_1r1w #(
      .Width(128),
      .Depth(24)
  ) u_work (
      .clk_i       (clk_i),
      .write_i     (advance_i && write_ticket_i[TicketToWork]),
      .write_addr_i(number[1]),
      .write_data_i(cell_i),
      .read_i      (advance_i && source_i == FromWork),
      .read_addr_i (number[0]),
      .read_data_o (from_work)
  );

  ram_1r1w #(
      .Width(128),
      .Depth(LineCells)
  ) u_luma_line (
      .clk_i       (clk_i),
      .write_i     (writes_line && !writes_chroma),
      .write_addr_i(in_line[1]),
      .write_data_i(cell_i),
      .read_i      (advance_i && source_i == FromLumaLine),
      .read_addr_i (in_line[0]),
      .read_data_o (from_luma)
  );

  ram_1r1w #(
      .Width(64),
      .Depth(LineCells)
  ) u_chroma_line (
      .clk_i       (clk_i),
      .write_i     (writes_line && writes_chroma),
      .write_addr_i(in_line[1]),
      .write_data_i(cell_i[127:64]),
      .read_i      (advance_i && source_i == FromChromaLine),
      .read_addr_i (in_line[0]),
      .read_data_o (from_chroma)
  );

  always @(posedge clk_i) if (advance_i) source_q <= source_i;

  always @* begin
    case (source_q)
      FromInput:    cell_o = from_input;
      FromWork:     cell_o = from_work;
      FromLumaLine: cell_o = from_luma;
      default:      cell_o = {from_chroma, 64'd0};
    endcase
  end

endmodule

`default_nettype wire
