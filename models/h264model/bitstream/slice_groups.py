"""The slice group of each macroblock: H.264 clause 8.2.2."""

from itertools import chain, cycle, islice, repeat

from h264model.bitstream.coder import require
from h264model.bitstream.parameter_sets import SliceGroups, Sps


def macroblock_groups(groups: SliceGroups, sps: Sps, change_cycle: int, rows: int) -> list[int]:
    """Of a picture of so many rows. A frame that could be fields has two for each of the map's."""
    units, width = slice_group_map(groups, sps, change_cycle), sps.width
    if rows == sps.height:
        return units
    return [units[row // 2 * width + column] for row in range(rows) for column in range(width)]


def slice_group_map(groups: SliceGroups, sps: Sps, change_cycle: int) -> list[int]:
    width, size, count, direction = sps.width, sps.size, groups.count, groups.direction
    require(groups.rate <= size)
    in_group_0 = min(change_cycle * groups.rate, size)
    upper_left = size - in_group_0 if direction else in_group_0
    match groups.map_type:
        case 0:
            require(max(groups.run_lengths) <= size)
            runs = (repeat(group, run) for group, run in cycle(enumerate(groups.run_lengths)))
            return list(islice(chain.from_iterable(runs), size))
        case 1:
            return [(i % width + i // width * count // 2) % count for i in range(size)]
        case 2:
            return _foreground(groups, sps)
        case 3:
            return _box_out(sps, direction, in_group_0)
        case 4:
            return [direction ^ (i >= upper_left) for i in range(size)]
        case 5:
            by_column = (i % width * sps.height + i // width for i in range(size))
            return [direction ^ (i >= upper_left) for i in by_column]
        case 6:
            require(len(groups.ids) == size)
            return groups.ids
    return [0] * size


def _foreground(groups: SliceGroups, sps: Sps) -> list[int]:
    ids = [groups.count - 1] * sps.size
    for group, (top_left, bottom_right) in reversed(list(enumerate(groups.rectangles))):
        top, left = divmod(top_left, sps.width)
        bottom, right = divmod(bottom_right, sps.width)
        require(top_left <= bottom_right < sps.size and left <= right)
        for row in range(top * sps.width, bottom * sps.width + 1, sps.width):
            ids[row + left : row + right + 1] = [group] * (right - left + 1)
    return ids


def _box_out(sps: Sps, direction: int, in_group_0: int) -> list[int]:
    ids = [1] * sps.size
    x = left = right = (sps.width - direction) // 2
    y = top = bottom = (sps.height - direction) // 2
    dx, dy, turn = direction - 1, direction, 2 * direction - 1
    while in_group_0:
        in_group_0 -= ids[y * sps.width + x]
        ids[y * sps.width + x] = 0
        if dx == -1 and x == left:
            x = left = max(left - 1, 0)
            dx, dy = 0, turn
        elif dx == 1 and x == right:
            x = right = min(right + 1, sps.width - 1)
            dx, dy = 0, -turn
        elif dy == -1 and y == top:
            y = top = max(top - 1, 0)
            dx, dy = -turn, 0
        elif dy == 1 and y == bottom:
            y = bottom = min(bottom + 1, sps.height - 1)
            dx, dy = turn, 0
        else:
            x, y = x + dx, y + dy
    return ids
