"""The figures that JM gives for a stream, counted from the parser's items."""

from collections import Counter, defaultdict

from h264model.bitstream import Element as E
from h264model.bitstream import Fault, Residual, Stream, Value, nal_units
from h264model.bitstream.pictures import PictureCounter, header_of
from h264model.bitstream.slice_data.lone_blocks import block_codes

LISTED = [
    "profile_idc",
    "level_idc",
    "entropy_coding_mode_flag",
    "frame_cropping_flag",
    "frame_mbs_only_flag",
    "pic_order_cnt_type",
    "max_num_ref_frames",
    "slice_group_map_type",
    "slice_group_change_cycle",
    "constrained_intra_pred_flag",
    "memory_management_control_operation",
]


def stream_facts(data):
    stream, counter, faults = Stream(), PictureCounter(), Counter()
    seen, sizes, nal_counts = defaultdict(set), set(), Counter()
    totals = {"totals": Totals(), "redundant_totals": Totals()}
    starts = defaultdict(list)
    for nal_unit in nal_units(data):
        items = stream.parse(nal_unit)
        header = header_of(items)
        counter.add(items)
        nal_counts[str(nal_unit[0] % 32)] += 1
        for item in items:
            if isinstance(item, Value) and item.element < E.mb_skip_run:
                seen[item.element.name].add(item.value)
        if E.pic_width_in_mbs_minus1 in header:
            sides = E.pic_width_in_mbs_minus1, E.pic_height_in_map_units_minus1
            sizes.add(tuple(header[side] + 1 for side in sides))
        if isinstance(items[-1], Fault):
            faults[items[-1].cause.name] += 1
        elif E.slice_type in header:
            redundant = header.get(E.redundant_pic_cnt)
            totals["redundant_totals" if redundant else "totals"].add(header, items)
            starts[counter.pictures] += [] if redundant else [header[E.first_mb_in_slice]]
    return {
        **{name: sorted(seen[name]) for name in LISTED},
        **totals,
        "constraint_set1_flag": sorted({flags >> 6 & 1 for flags in seen["constraint_set_flags"]}),
        "num_slice_groups": sorted(count + 1 for count in seen["num_slice_groups_minus1"]),
        "size_in_mbs": sorted(map(list, sizes)),
        "first_mb_out_of_order": any(each != sorted(each) for each in starts.values()),
        "nal_counts": nal_counts,
        "emulation_prevention_bytes": data.count(b"\0\0\3"),
        "pictures": counter.pictures,
        "redundant_slices": totals["redundant_totals"]["slices"],
        "faults": faults,
    }


class Totals(Counter):
    """A nested figure has a key such as `mb_type.P.skip`."""

    def add(self, header, items):
        kind = "P" if header[E.slice_type] % 5 == 0 else "I"
        self.update(["slices", f"slices_by_type.{kind}"])
        values, macroblocks = defaultdict(list), {}
        for item in items:
            if isinstance(item, Residual):
                self._add_block(item)
            elif item.element >= E.mb_skip_run:
                values[item.element].append(item.value)
                macroblocks[item.address] = item.qp
            else:
                continue
            self["slice_data_bits"] += item.bits

        for element, each in values.items():
            self[f"{element.name}_count"] += len(each)
            self[f"{element.name}_sum"] += sum(each)
            self[f"{element.name}_sum_abs"] += sum(map(abs, each))
        for name, figure in {
            "macroblocks": len(macroblocks),
            "qp_y_sum": sum(macroblocks.values()),
            "mb_addr_order_sum": sum(k * address for k, address in enumerate(macroblocks, 1)),
            "skipped_macroblocks": len(values[E.skipped]),
            f"mb_type.{kind}.skip": len(values[E.skipped]),
            "pcm_macroblocks": len(values[E.pcm_sample]) // 384,
            "prev_intra_pred_mode_flag_ones": sum(values[E.prev_intra4x4_pred_mode_flag]),
            "rem_intra_pred_mode_count": len(values[E.rem_intra4x4_pred_mode]),
            "rem_intra_pred_mode_sum": sum(values[E.rem_intra4x4_pred_mode]),
            "mvd_l0_sum_x": sum(values[E.mvd_l0][::2]),
            "mvd_l0_sum_y": sum(values[E.mvd_l0][1::2]),
        }.items():
            self[name] += figure
        self.update(f"mb_type.{kind}.{value}" for value in values[E.mb_type])
        self.update(f"sub_mb_type.{kind}.{value}" for value in values[E.sub_mb_type])
        self.update(f"coded_block_pattern.{value}" for value in values[E.coded_block_pattern])

    def _add_block(self, block):
        self["residual_blocks"] += 1
        self["level_sum"] += sum(block.levels)
        self["level_sum_abs"] += sum(map(abs, block.levels))
        self["level_max_abs"] = max(self["level_max_abs"], *map(abs, block.levels))
        self["level_x_position_sum"] += sum(n * level for n, level in enumerate(block.levels, 1))
        for code in block_codes(block.levels, block.n_c):
            if code.element is E.coeff_token:
                self["total_coeff"] += code.value // 4
                self["trailing_ones"] += code.value % 4
            elif code.element is E.total_zeros:
                self["total_zeros_sum"] += code.value
            elif code.element is E.level_prefix:
                self[f"level_prefix_{code.value}"] += 1


def flattened(figures, prefix=""):
    for name, value in figures.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
