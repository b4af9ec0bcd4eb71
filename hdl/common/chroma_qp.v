// SPDX-License-Identifier: MIT
//
// QPc from the luma QP and a plane's offset (H.264 table 8-15).

`default_nettype none

module chroma_qp (
    input  wire [5:0] luma_i,
    input  wire [4:0] offset_i,  // signed
    output reg  [5:0] qp_o
);

  wire [6:0] index = {1'b0, luma_i} + {{2{offset_i[4]}}, offset_i};  // -12 to 63

  always @* begin
    if (index[6]) qp_o = 6'd0;
    else if (index < 30) qp_o = index[5:0];
    else begin
      case (index[5:0])
        30:         qp_o = 6'd29;
        31:         qp_o = 6'd30;
        32:         qp_o = 6'd31;
        33, 34:     qp_o = 6'd32;
        35:         qp_o = 6'd33;
        36, 37:     qp_o = 6'd34;
        38, 39:     qp_o = 6'd35;
        40, 41:     qp_o = 6'd36;
        42, 43, 44: qp_o = 6'd37;
        45, 46, 47: qp_o = 6'd38;
        default:    qp_o = 6'd39;
      endcase
    end
  end

endmodule

`default_nettype wire
