"""A tester's profile. docs/tester.md describes each key."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.design import Design, elaborate
from h264dv.flow.host.toml_file import brief, read_toml
from h264dv.toml_table import Identifier, Table
from h264model.errors import InputError

PROFILE_FORMAT = 1
PROFILES_DIR = Path(__file__).parent / "profiles"
LONGEST_PERIOD_NS = 10**6

Nanoseconds = Annotated[float, Field(ge=0, le=LONGEST_PERIOD_NS)]


def picoseconds(ns: float) -> int:
    return round(1000 * ns)


class Timing(Table):
    """In nanoseconds from the start of a cycle."""

    period: Nanoseconds
    drive: Nanoseconds
    clock_fall: Nanoseconds
    strobe: Nanoseconds
    clock_rise: Nanoseconds

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        period, drive, fall, strobe, rise = (picoseconds(ns) for _, ns in self)
        if not drive < strobe < rise < period:
            raise ValueError("the times must be drive < strobe < clock_rise < period")
        if fall >= period or fall == rise:
            raise ValueError("clock_fall must lie inside the period, and not at clock_rise")
        return self

    def at_period(self, period: float) -> "Timing":
        """Every edge keeps its share of the period."""
        try:
            return Timing(**{name: round(ns * period / self.period, 3) for name, ns in self})
        except ValueError:
            raise InputError(f"--period {period:g}: the edges would fall together") from None


class Profile(Table):
    format: Literal[1] = 1
    channels: PositiveInt
    depth: PositiveInt
    drives_only: bool = False  # the clock and the outputs need no channel
    shortest_period: Nanoseconds = 0
    timing: Timing
    pins: dict[str, Identifier] = {}


def shipped_profiles() -> list[str]:
    return sorted(path.stem for path in PROFILES_DIR.glob("*.toml"))


def read_profile(name: str, period: float | None = None) -> Profile:
    """`name` is that of a shipped profile, or a file's."""
    path = PROFILES_DIR / f"{name}.toml" if name in shipped_profiles() else Path(name)
    if not path.exists():
        raise InputError(f"{name}: no such file; the shipped ones: {', '.join(shipped_profiles())}")
    profile = read_toml(path, Profile, PROFILE_FORMAT)
    timing = profile.timing.at_period(period) if period else profile.timing
    if timing.period < profile.shortest_period:
        raise InputError(
            f"{name}: a period of {timing.period:g} ns, but the shortest is "
            f"{profile.shortest_period:g} ns"
        )
    return profile.model_copy(update={"timing": timing})


def check_pins(
    profile: Profile, name: str, designs: Sequence[Design], all_cores: Callable[[], list[Core]]
) -> None:
    """A profile may serve several cores, so it may name the ports of any."""
    ports = {port for design in designs for port in design.ports}
    unknown = profile.pins.keys() - ports
    # In a profile for a user's core, our `clk_i` is a slip for that core's `clk`.
    users_ports = {port for design in designs if not design.core.is_ours for port in design.ports}
    slips = {port for port in unknown if _closest(port, users_ports - profile.pins.keys())}
    for core in all_cores() if unknown else []:
        with suppress(InputError):  # a fault of that core does not stop this export
            its_ports = elaborate(core, "default", {}).ports.keys()
            unknown -= its_ports - slips if core.is_ours else its_ports
        if not unknown:
            return
    if unknown:
        port, cores = brief(min(unknown)), dict.fromkeys(design.core.name for design in designs)
        hint = f" (perhaps {close})" if (close := _closest(port, ports)) else ""
        raise InputError(
            f"{name}: pins: {port} is no port of {', '.join(cores)}{hint}; "
            "if it is another core's, add that one's folder with --cores"
        )


def _closest(name: str, ports: set[str]) -> str | None:
    return next(iter(get_close_matches(name, ports, 1, cutoff=0.7)), None)
