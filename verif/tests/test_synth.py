import pytest

from h264dv.flow.system_tools import CELL_LIBRARY
from support import edit, needs_synthesis

# packet_sum's spare output, with other logic behind it.
BUSY = "assign busy     = total_q != `FIRST_TOTAL;"


@needs_synthesis
def test_the_serial_calculator_is_the_smaller(h264dv):
    serial, parallel = (
        h264dv("synth", "--core", "sad", "--param", f"Serial={n}").passed() for n in (1, 0)
    )
    one, other = serial["modules"]["sad_4x4_serial"], parallel["modules"]["sad_4x4_parallel"]
    assert one / other < 0.61
    assert 16 * one <= serial["modules"]["sad_calculators"] < serial["gates"] < parallel["gates"]
    assert serial["ram_bits"] == parallel["ram_bits"] == 2 * 48 * 48 * 8
    assert 100 < parallel["fmax_mhz"] < serial["fmax_mhz"] < 500


@needs_synthesis
@pytest.mark.parametrize(
    ("logic", "cause"),
    [
        ("logic held; always_latch if (take) held = in_last; assign busy = held;", "latch holds"),
        ("logic a, b; assign a = b ^ take, b = a & in_last, busy = a;", "combinational loop"),
        ("logic open; assign busy = open ^ take;", "not driven"),
    ],
)
def test_what_cannot_be_built_fails(h264dv, core, logic, cause):
    edit(core.rtl, BUSY, logic)
    answer = h264dv("synth", *core.options)
    assert answer.status == 1
    assert cause in answer.json["failure"]


@needs_synthesis
def test_a_parameter_may_be_a_sized_literal(h264dv, core):
    plain, sized = (
        h264dv("synth", *core.options, "--param", f"SumBits={n}").passed() for n in (26, "32'h1a")
    )
    assert sized["gates"] == plain["gates"]


@needs_synthesis
def test_a_loop_across_modules_fails(h264dv, hdl):
    edit(hdl / "sad/sad_scan.v", "last_o = row_ends &&", "last_o = step_i && row_ends &&")
    edit(hdl / "sad/sad_controller.v", "LastClock[3:0];", "LastClock[3:0] && !last;")
    assert "combinational loop" in h264dv("synth", "--core", "sad", "--hdl", hdl).json["failure"]


@needs_synthesis
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("reg leftwards; always @* if (step_i) leftwards = y_o[0];", "a latch holds"),
        ("wire leftwards;", "has no driver"),
    ],
)
def test_a_fault_in_plain_verilog_fails(h264dv, hdl, text, cause):
    edit(source := hdl / "sad/sad_scan.v", "wire leftwards = y_o[0];", text)
    source.write_text(source.read_text(), "utf-8-sig")  # as Notepad saves it
    assert cause in h264dv("synth", "--core", "sad", "--hdl", hdl).json["failure"]


@needs_synthesis
def test_a_ram_is_counted_apart_and_timed(h264dv, core):
    def with_words(words):
        core.rtl.write_text(source.replace(BUSY, f"""
            logic [7:0] store[{words}], word;
            always_ff @(posedge clk) if (take) store[total_q % {words}] <= in_data;
                                     else word <= store[sum % {words}];
            assign busy = ^word;"""))  # fmt: skip
        return h264dv("synth", *core.options).passed()

    source = core.rtl.read_text()
    small, large = with_words(64), with_words(128)
    assert (small["ram_bits"], large["ram_bits"]) == (0, 1024)
    assert small["gates"] > 512 * 4 > large["gates"]
    assert large["fmax_mhz"] < 1000 / (2.0 + 0.5)  # the RAM's access, then the port's delay


@needs_synthesis
def test_a_wide_ram_has_one_write_enable_to_drive(h264dv, core):
    edit(core.rtl, BUSY, """
        logic [511:0] store[4], word;
        always_ff @(posedge clk) if (take) store[total_q % 4] <= ~word;
                                 else word <= store[sum % 4];
        assign busy = ^word;""")  # fmt: skip
    assert h264dv("synth", *core.options).passed()["fmax_mhz"] > 150


@needs_synthesis
def test_messages_and_assertions_cost_no_gate(h264dv, core):
    plain = h264dv("synth", *core.options).passed()["gates"]
    core.add_rtl('always @(posedge clk) if (take) $display("%d", in_data * sum);')
    core.add_rtl("always @(posedge clk) assert (in_data * total_q != 77);")
    assert h264dv("synth", *core.options).passed()["gates"] == pytest.approx(plain, rel=0.05)


@needs_synthesis
def test_another_library_can_be_named(h264dv, core, tmp_path):
    library = tmp_path / "my cells.lib"
    library.write_text(CELL_LIBRARY.require().read_text().replace("NAND2X1", "nd2_1"))
    assert h264dv("synth", *core.options, "--liberty", library).passed()["gate_cell"] == "nd2_1"
    library.write_text("not a library")
    assert "not a Liberty file" in h264dv("synth", *core.options, "--liberty", library).refusal


def test_a_missing_system_tool_is_refused(h264dv, monkeypatch):
    monkeypatch.setattr("h264dv.flow.system_tools.which", lambda name: None)
    assert "sudo apt-get install " in h264dv("synth", "--core", "sad").refusal
