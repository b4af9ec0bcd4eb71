import pytest

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.cores.choice import ParameterChoice
from h264dv.flow.host.system_tools import CELL_LIBRARY
from h264dv.flow.synth.liberty import read_library
from h264dv.flow.synth.mapping import Mapper, gather_inputs
from h264dv.flow.synth.yosys import SynthesisError
from support import edit, needs_timing, nightly, slow

# packet_sum's spare output, with other logic behind it.
BUSY = "assign busy     = total_q != `FIRST_TOTAL;"


@pytest.fixture
def mapped(tmp_path_factory, small_library, core):
    """A core's size as `synth` finds it, with Yosys alone."""

    def size(name="packet_sum", hdl=None, param=()):
        (chosen,) = load_cores([name], hdl, [core.folder])
        design = ParameterChoice(settings=param).design(chosen)
        library, work = read_library(small_library[1]), tmp_path_factory.mktemp("mapped")
        gather_inputs(design, library, work)
        return Mapper(chosen.spec.top, library, work).map(5, flat=True)[chosen.spec.top]

    return size


@needs_timing
@nightly
def test_the_serial_calculator_is_the_smaller(h264dv):
    serial, parallel = (
        h264dv("synth", "--core", "sad", "--param", f"Serial={n}").passed() for n in (1, 0)
    )
    one, other = serial["modules"]["sad_4x4_serial"], parallel["modules"]["sad_4x4_parallel"]
    assert one / other < 0.61
    assert 16 * one <= serial["modules"]["sad_calculators"] < serial["gates"] < parallel["gates"]
    assert serial["ram_bits"] == parallel["ram_bits"] == 2 * 48 * 48 * 8
    assert 100 < parallel["fmax_mhz"] < serial["fmax_mhz"] < 500


@pytest.mark.parametrize(
    ("logic", "cause"),
    [
        ("logic held; always_latch if (take) held = in_last; assign busy = held;", "latch holds"),
        ("logic a, b; assign a = b ^ take, b = a & in_last, busy = a;", "combinational loop"),
        ("logic open; assign busy = open ^ take;", "not driven"),
    ],
)
def test_what_cannot_be_built_fails(mapped, core, logic, cause):
    edit(core.rtl, BUSY, logic)
    with pytest.raises(SynthesisError, match=cause):
        mapped()


@needs_timing
def test_the_command_names_the_cause(h264dv, core):
    edit(core.rtl, BUSY, "logic held; always_latch if (take) held = in_last; assign busy = held;")
    answer = h264dv("synth", *core.options)
    assert (answer.status, "a latch holds" in answer.json["failure"]) == (1, True)


def test_a_parameter_may_be_a_sized_literal(mapped):
    assert mapped(param=["SumBits=32'h1a"]) == mapped(param=["SumBits=26"]) != mapped()


@slow
def test_a_loop_across_modules_fails(mapped, hdl):
    edit(hdl / "sad/sad_scan.v", "last_o = row_ends &&", "last_o = step_i && row_ends &&")
    edit(hdl / "sad/sad_controller.v", "LastClock[3:0];", "LastClock[3:0] && !last;")
    with pytest.raises(SynthesisError, match="combinational loop"):
        mapped("sad", hdl)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("reg leftwards; always @* if (step_i) leftwards = y_o[0];", "a latch holds"),
        ("wire leftwards;", "has no driver"),
    ],
)
def test_a_fault_in_plain_verilog_fails(mapped, hdl, text, cause):
    edit(source := hdl / "sad/sad_scan.v", "wire leftwards = y_o[0];", text)
    source.write_text(source.read_text(), "utf-8-sig")  # as Notepad saves it
    with pytest.raises(SynthesisError, match=cause):
        mapped("sad", hdl)


@needs_timing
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


@needs_timing
def test_a_wide_ram_has_one_write_enable_to_drive(h264dv, core):
    edit(core.rtl, BUSY, """
        logic [511:0] store[4], word;
        always_ff @(posedge clk) if (take) store[total_q % 4] <= ~word;
                                 else word <= store[sum % 4];
        assign busy = ^word;""")  # fmt: skip
    assert h264dv("synth", *core.options).passed()["fmax_mhz"] > 150


def test_messages_and_assertions_cost_no_gate(mapped, core):
    plain = mapped().gates
    core.add_rtl('always @(posedge clk) if (take) $display("%d", in_data * sum);')
    core.add_rtl("always @(posedge clk) assert (in_data * total_q != 77);")
    assert mapped().gates == pytest.approx(plain, rel=0.05)


@needs_timing
def test_another_library_can_be_named(h264dv, core, tmp_path):
    library = tmp_path / "my cells.lib"
    library.write_text(CELL_LIBRARY.require().read_text().replace("NAND2X1", "nd2_1"))
    assert h264dv("synth", *core.options, "--liberty", library).passed()["gate_cell"] == "nd2_1"
    library.write_text("not a library")
    assert "not a Liberty file" in h264dv("synth", *core.options, "--liberty", library).refusal


def test_a_missing_system_tool_is_refused(h264dv, monkeypatch):
    monkeypatch.setattr("h264dv.flow.host.system_tools.which", lambda name: None)
    assert "sudo apt-get install " in h264dv("synth", "--core", "sad").refusal
