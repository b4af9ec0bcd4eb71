// Three registers on APB. COUNT counts the writes to WORD, whose transfers have two wait states.
module mailbox (
    input  wire        PCLK, PRESETn, PSEL, PENABLE, PWRITE,
    input  wire [3:0]  PADDR, PSTRB,
    input  wire [2:0]  PPROT,
    input  wire [31:0] PWDATA,
    output wire        PREADY, PSLVERR,
    output reg  [31:0] PRDATA
);
  reg [15:0] word;
  reg [7:0]  count;
  reg [3:0]  secret;
  reg [1:0]  waited;

  wire access = PSEL && PENABLE;
  wire write  = access && PREADY && PWRITE && !PSLVERR;

  assign PREADY  = PADDR != 0 || waited == 2;
  assign PSLVERR = PADDR == 12 || (PADDR == 8 && PPROT[1]);

  always @* case (PADDR)
    4'd0: PRDATA = word;
    4'd4: PRDATA = count;
    4'd8: PRDATA = secret;
    default: PRDATA = 32'bx;
  endcase

  always @(posedge PCLK) begin
    waited <= access && !PREADY ? waited + 2'd1 : 2'd0;
    if (write && PADDR == 0) begin
      if (PSTRB[0]) word[7:0] <= PWDATA[7:0];
      if (PSTRB[1]) word[15:8] <= PWDATA[15:8];
      count <= count + 8'd1;
    end
    if (write && PADDR == 8 && PSTRB[0]) secret <= PWDATA[3:0];
    if (!PRESETn) {word, count, secret, waited} <= 0;
  end
endmodule
