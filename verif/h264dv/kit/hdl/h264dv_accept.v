// A channel out of the core. It passes the beats to a peer, and uses each freedom of ready:
// high before valid, lowered again with no transfer, raised only after valid, and anything in a reset.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_accept #(
    parameter integer Width  = 8,
    parameter [15:0]  Waived = 0,
    parameter         Stalls = 1   // else the core has no ready
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [Width-1:0] data,
    input  wire             valid,
    output wire             ready,
    output wire [Width-1:0] peer_data,
    output wire             peer_valid,
    input  wire             peer_ready,
    input  wire             engaged,     // some pauses last until this is low
    output wire             offered,
    output wire             moves,
    output wire [15:0]      broken
);

  localparam integer ValidInReset = 0, KnownPayload = 3, ValidBeforeReady = 6;  // as in exchange.py

  reg        hold     /* verilator public_flat_rw */ = 0;  // ready stays low
  reg        eager    /* verilator public_flat_rw */ = 0;  // ready waits for nothing
  reg [31:0] restless /* verilator public_flat_rw */ = ~32'd0;  // the idle clocks in which ready wanders
  reg [63:0] offers   /* verilator public_flat_rd */ = 0;  // clocks with valid

  reg        holding = 0, yielding = 0, withdrawn = 0;
  reg [31:0] idle_clocks = 0;

  wire        live, paused, lively;
  wire [31:0] noise;

  wire wanders = lively && !reset && !offered && !paused && idle_clocks < restless;
  wire patient = engaged && noise[9:7] == 0;

  h264dv_channel #(.Width(Width), .Waived(Waived)) u_rules (
      .clk(clk), .reset(reset), .data(data), .valid(valid), .ready(ready), .live(live), .broken(broken)
  );
  h264dv_pauses u_pauses (
      .clk(clk), .reset(reset), .draw(moves || (offered && withdrawn)),
      .waiting((offered || Waived[ValidBeforeReady]) && !patient), .stir(wanders || reset),
      .paused(paused), .lively(lively), .noise(noise)
  );

  // A valid that may outlast the reset is no beat in the clock after it.
  wire pleased = !Stalls || yielding || !(holding || paused || withdrawn);
  wire open    = pleased && (live || !Waived[ValidInReset]);

  assign offered    = valid === 1'b1 && live;
  assign ready      = reset ? noise[0] && !holding : open && peer_ready;
  assign peer_valid = offered && open && broken == 0;
  assign moves      = offered && ready;

  h264dv_known #(.Width(Width), .Cleans(Waived[KnownPayload])) u_known (
      .value(data), .known(peer_data), .unknown()
  );

  always @(posedge clk) begin
    holding     <= hold;
    yielding    <= eager;
    withdrawn   <= wanders && (withdrawn ? noise[4] : noise[6:5] == 0);
    idle_clocks <= offered || reset ? 32'd0 : idle_clocks + 32'd1;
    if (offered) offers <= offers + 1;
  end

endmodule
/* verilator coverage_on */
