"""Prefix codes as arrays: a writer looks a word up, and a reader walks down a tree."""

from collections.abc import Mapping, Sequence

import numpy as np


class Trees:
    """Node n is the root of code n. A branch leads to a node, to ~value, or as 0 nowhere."""

    def __init__(self, codes: Sequence[Mapping[int, str]]) -> None:
        values = 1 + max(max(each) for each in codes)
        self.words = np.zeros((len(codes), values), np.int32)
        self.lengths = np.zeros((len(codes), values), np.int32)  # 0 if the value has no word
        nodes = {(code, ""): code for code in range(len(codes))}
        branches = {}
        for code, words in enumerate(codes):
            for value, word in words.items():
                self.words[code, value], self.lengths[code, value] = int(word, 2), len(word)
                for depth, bit in enumerate(word[:-1]):
                    child = nodes.setdefault((code, word[: depth + 1]), len(nodes))
                    branches[nodes[code, word[:depth]], int(bit)] = child
                branches[nodes[code, word[:-1]], int(word[-1])] = ~value
        self.paths = list(nodes)  # of each node: its code, and the bits that lead to it
        self.branches = np.zeros((len(nodes), 2), np.int16)
        for place, target in branches.items():
            self.branches[place] = target
