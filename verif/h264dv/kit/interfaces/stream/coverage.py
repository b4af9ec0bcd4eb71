"""Whether each signal beside a stream's data has had its usual value, and another."""

from h264dv.kit.beats import Beats, Stream


class SidebandBins:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._names = [name for name in stream.widths if name != "data"]
        self._hit = {(name, is_usual): False for name in self._names for is_usual in (True, False)}

    def sample(self, beats: Beats) -> None:
        if all(self._hit.values()):
            return
        usual = self._stream.complete(Beats(beats.data[:1], beats.last[:1]))
        for name in self._names:
            is_usual = (beats.rows(name) == usual.rows(name)).all(axis=1)
            self._hit[name, True] |= bool(is_usual.any())
            self._hit[name, False] |= not is_usual.all()

    def points(self) -> dict[str, dict[str, bool]]:
        bins = {}
        for (name, is_usual), is_hit in self._hit.items():
            usual, other = (
                ("whole", "partial") if name in ("keep", "strb") else ("zero", "not zero")
            )
            bins[f"{self._stream.name} {name} {usual if is_usual else other}"] = is_hit
        return {"kit.sidebands": bins}
