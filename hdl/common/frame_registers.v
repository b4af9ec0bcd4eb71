// SPDX-License-Identifier: MIT
//
// The AXI4-Lite registers of a core that works a frame at a time. The core says which
// settings and counters it has; docs/me.md has the map.
//
// A frame runs on a copy of the settings, so the next can be set up and queued meanwhile.
// A write that could not take effect as written changes nothing, and gets SLVERR.

`default_nettype none

module frame_registers #(
    parameter integer           Settings = 2,           // words from 0x40 on; at most 16
    parameter [32*Settings-1:0] Masks    = {64{1'b1}},  // the bits that each one has
    parameter [32*Settings-1:0] Defaults = 64'd0,       // after a reset
    parameter integer           Counters = 1,           // words from 0x10 on; at most 12
    parameter [8*Counters-1:0]  Steps    = 8'd1         // what an event adds to each
) (
    input  wire                   clk_i,
    input  wire                   rst_ni,

    input  wire [7:0]             s_axil_awaddr,
    input  wire                   s_axil_awvalid,
    output wire                   s_axil_awready,
    input  wire [31:0]            s_axil_wdata,
    input  wire [3:0]             s_axil_wstrb,
    input  wire                   s_axil_wvalid,
    output reg                    s_axil_wready,
    output reg  [1:0]             s_axil_bresp,
    output reg                    s_axil_bvalid,
    input  wire                   s_axil_bready,
    input  wire [7:0]             s_axil_araddr,
    input  wire                   s_axil_arvalid,
    output wire                   s_axil_arready,
    output reg  [31:0]            s_axil_rdata,
    output reg  [1:0]             s_axil_rresp,
    output reg                    s_axil_rvalid,
    input  wire                   s_axil_rready,

    output reg  [32*Settings-1:0] settings_o,   // of the frame in hand
    input  wire                   legal_i,      // the core can run with settings_o
    output wire                   start_o,      // a pulse
    input  wire                   done_i,       // the frame's last output has left
    input  wire                   bus_error_i,  // a read of the frame failed
    input  wire [Counters-1:0]    events_i      // one for each counter
);

  localparam [1:0] StIdle  = 0;
  localparam [1:0] StCheck = 1;  // the core looks at the settings
  localparam [1:0] StStart = 2;
  localparam [1:0] StBusy  = 3;

  localparam [1:0] Okay       = 2'b00;
  localparam [1:0] SlaveError = 2'b10;

  // The map, in words.
  localparam [5:0] Control      = 0;
  localparam [5:0] Status       = 1;
  localparam [5:0] FirstCounter = 2;
  localparam [5:0] FirstSetting = 16;

  // The bits of Control.
  localparam integer Start         = 0;
  localparam integer ClearCounters = 1;

  localparam integer             AllCounters = Counters + 2;  // frames and cycles come first
  localparam [8*AllCounters-1:0] AllSteps    = {Steps, 8'd1, 8'd1};

  reg [1:0]                state_q;
  reg                      queued_q;    // a start waits for the frame in hand
  reg [2:0]                flags_q;     // {bad settings, bus error, done}
  reg [32*Settings-1:0]    settings_q;  // as written, for the next frame
  reg [32*AllCounters-1:0] counters_q;

  wire [5:0] write_word     = s_axil_awaddr[7:2];
  wire [5:0] read_word      = s_axil_araddr[7:2];
  wire [3:0] unused_offsets = {s_axil_awaddr[1:0], s_axil_araddr[1:0]};
  wire [31:0] strobed = {
    {8{s_axil_wstrb[3]}}, {8{s_axil_wstrb[2]}}, {8{s_axil_wstrb[1]}}, {8{s_axil_wstrb[0]}}
  };

  wire [31:0] written = s_axil_wdata & strobed;
  wire        busy    = state_q != StIdle;

  reg        writable;
  reg        readable;
  reg [31:0] read_data;
  integer    n, k;

  always @* begin
    writable = (write_word == Status && written[31:5] == 0) ||
        (write_word == Control && written[31:2] == 0 && !(written[Start] && queued_q));
    readable  = read_word == Control || read_word == Status;
    read_data = read_word == Status ? {27'd0, flags_q, queued_q, busy} : 32'd0;
    for (n = 0; n < AllCounters; n = n + 1) begin
      if (read_word == FirstCounter + n[5:0]) begin
        readable  = 1'b1;
        read_data = counters_q[32*n+:32];
      end
    end
    for (n = 0; n < Settings; n = n + 1) begin
      if (read_word == FirstSetting + n[5:0]) begin
        readable  = 1'b1;
        read_data = settings_q[32*n+:32];
      end
      if (write_word == FirstSetting + n[5:0]) begin
        writable = !queued_q && (written & ~Masks[32*n+:32]) == 0;
      end
    end
  end

  // Address and data are taken together, a clock after both are offered.
  assign s_axil_awready = s_axil_wready;
  assign s_axil_arready = !s_axil_rvalid;
  assign start_o        = state_q == StStart;

  wire       write   = s_axil_wready && writable;
  wire [1:0] command = write && write_word == Control ? written[1:0] : 2'd0;
  wire [2:0] lowered = write && write_word == Status ? written[4:2] : 3'd0;
  wire [2:0] raised  = {state_q == StCheck && !legal_i, bus_error_i, done_i};

  wire [AllCounters-1:0] events = {events_i, busy, done_i};

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      state_q       <= StIdle;
      queued_q      <= 1'b0;
      flags_q       <= 3'd0;
      s_axil_wready <= 1'b0;
      s_axil_bvalid <= 1'b0;
      s_axil_rvalid <= 1'b0;
    end else begin
      case (state_q)
        StIdle:  if (queued_q) state_q <= StCheck;
        StCheck: state_q <= legal_i ? StStart : StIdle;
        StStart: state_q <= StBusy;
        default: if (done_i) state_q <= StIdle;
      endcase
      queued_q      <= command[Start] || (queued_q && busy);
      flags_q       <= raised | (flags_q & ~lowered);
      s_axil_wready <= s_axil_awvalid && s_axil_wvalid && !s_axil_wready && !s_axil_bvalid;
      s_axil_bvalid <= s_axil_wready || (s_axil_bvalid && !s_axil_bready);
      s_axil_rvalid <= s_axil_rvalid ? !s_axil_rready : s_axil_arvalid;
    end
    if (s_axil_wready) s_axil_bresp <= writable ? Okay : SlaveError;
    if (!s_axil_rvalid) begin
      s_axil_rresp <= readable ? Okay : SlaveError;
      s_axil_rdata <= read_data;
    end
    if (!busy) settings_o <= settings_q;

    for (k = 0; k < Settings; k = k + 1) begin
      if (!rst_ni) settings_q[32*k+:32] <= Defaults[32*k+:32];
      else if (write && write_word == FirstSetting + k[5:0])
        settings_q[32*k+:32] <= (settings_q[32*k+:32] & ~strobed | written) & Masks[32*k+:32];
    end
    for (k = 0; k < AllCounters; k = k + 1) begin
      if (!rst_ni || command[ClearCounters]) counters_q[32*k+:32] <= 32'd0;
      else if (events[k]) counters_q[32*k+:32] <= counters_q[32*k+:32] + {24'd0, AllSteps[8*k+:8]};
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  reg was_reset_q = 1'b0;

  always @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (was_reset_q && rst_ni) begin
      if (done_i && state_q != StBusy) $error("a frame ends that was not started");
      if (s_axil_wready && s_axil_bvalid) $error("a write is taken while a response waits");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
