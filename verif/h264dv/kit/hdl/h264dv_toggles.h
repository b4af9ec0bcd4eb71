// Counts toggles in place of Verilator's own functions. Those walk every bit, and in 5.052 the one
// for more than 64 bits credits a word's toggles to all the words above it too.
#pragma once

#if VM_COVERAGE
#include "verilated_cov.h"

// Each bit has two counters: one for its falls, then one for its rises.
inline void h264dv_count_toggles(int width, uint32_t* counters, uint64_t now, uint64_t before) {
    const uint64_t bits = width < 64 ? (uint64_t{1} << width) - 1 : ~uint64_t{0};
    for (uint64_t changed = (now ^ before) & bits; changed; changed &= changed - 1) {
        const int bit = __builtin_ctzll(changed);
        ++counters[2 * bit + (now >> bit & 1)];
    }
}

inline void h264dv_count_wide_toggles(int width, uint32_t* counters, WDataInP now,
                                      WDataInP before) {
    for (int low = 0, word = 0; low < width; low += VL_EDATASIZE, ++word) {
        h264dv_count_toggles(width - low, counters + 2 * low, now[word], before[word]);
    }
}

#define VL_COV_TOGGLE_CHG_ST_I h264dv_count_toggles
#define VL_COV_TOGGLE_CHG_ST_Q h264dv_count_toggles
#define VL_COV_TOGGLE_CHG_ST_W h264dv_count_wide_toggles
#endif
