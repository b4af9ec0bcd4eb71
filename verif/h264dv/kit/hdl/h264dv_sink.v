// Takes a stream, checks its handshake, and writes the beats to the block files that
// kit/batch.py reads, NAME.0.out, NAME.1.out and so on.
/* verilator coverage_off */
module h264dv_sink #(
    parameter Name = "out",
    parameter integer Width = 8
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    input  wire [Width-1:0] data,
    input  wire             last,
    input  wire             valid,
    output wire             ready
);

  localparam integer DataBits = (Width + 7) / 8 * 8, BlockBeats = 2048;

  reg [63:0] report_from /* verilator public_flat_rw */ = 0;
  reg [34:0] status      /* verilator public_flat_rd */ = 0;  // {violation, blocks done}
  reg [63:0] beats       /* verilator public_flat_rd */ = 0;
  reg [63:0] stalled     /* verilator public_flat_rd */ = 0;
  reg [63:0] idle        /* verilator public_flat_rd */ = 0;  // only a source counts these

  reg [DataBits-1:0] padded = 0;
  reg [31:0]         block = 0;
  reg [2:0]          violation = 0;
  reg [8*128-1:0]    path;
  integer            file = 0, in_block = 0;

  wire       paused;
  wire       offering = valid === 1'b1 && !reset;
  wire [3:0] broken;

  h264dv_channel #(.Width(Width + 1)) u_rules (
      .clk(clk), .reset(reset), .data({last, data}), .valid(valid), .ready(ready), .violation(broken)
  );
  h264dv_pauses u_pauses (.clk(clk), .beat(offering && ready), .waiting(offering), .paused(paused));

  assign ready = !paused;

  always @(posedge clk) begin
    if (!reset && violation == 0) violation = broken[2:0];
    if (offering && violation == 0) begin
      if (!ready) begin
        stalled <= stalled + 1;
      end else begin
        if (in_block == 0) begin
          $sformat(path, "%0s.%0d.out", Name, block);
          file = $fopen(path, "w");
          if (file == 0) $fatal(1, "cannot write %0s", path);
        end
        padded[Width-1:0] = data;
        $fwrite(file, "%h%h%h\n", cycle, {7'd0, last}, padded);
        in_block = in_block + 1;
        beats    = beats + 1;
      end
    end
    if (in_block != 0 && (in_block == BlockBeats || beats >= report_from || reset || violation != 0)) begin
      $fclose(file);
      in_block = 0;
      block    = block + 1;
    end
    status <= {violation, block};
  end

endmodule
/* verilator coverage_on */
