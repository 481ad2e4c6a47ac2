// The innermost loop of `windows`: the interior states of least energy, for one boundary state.
//
// States come in rows of 32. With pull = first + second, the energy of state 32 row + lane is
//     table[32 row + lane] + pull[lane] + pull[32 + row]
// and the caller scales the weights so that no such sum leaves 16 bits.
//
// Both versions write the states within `slack` of the least energy, in ascending order and only
// from the first `lanes` lanes, and return their number. AVX2 is chosen at run time, so one wheel
// serves every processor and gives the same result on each.
#pragma once

#include <algorithm>
#include <cstdint>

typedef int (*Minimisers)(const int16_t *table, int rows, int lanes, const int16_t *first,
                          const int16_t *second, int slack, int *states);

// `length` is a multiple of 16, and fixed blocks let the compiler use vectors without a tail.
static inline void add_rows(int16_t *__restrict sum, const int16_t *__restrict first,
                            const int16_t *__restrict second, int length) {
    for (int block = 0; block < length; block += 16)
        for (int i = 0; i < 16; i++) sum[block + i] = int16_t(first[block + i] + second[block + i]);
}

static int scalar_minimisers(const int16_t *table, int rows, int lanes, const int16_t *first,
                             const int16_t *second, int slack, int *states) {
    int pull[32], least = INT16_MAX, count = 0;
    for (int lane = 0; lane < lanes; lane++) pull[lane] = first[lane] + second[lane];
    for (int row = 0; row < rows; row++) {
        const int shift = first[32 + row] + second[32 + row];
        for (int lane = 0; lane < lanes; lane++) {
            const int energy = table[32 * row + lane] + pull[lane] + shift;
            if (energy > least + slack) continue;
            least = std::min(least, energy);
            states[count++] = 32 * row + lane;
        }
    }
    return int(std::remove_if(states, states + count, [&](int state) {
        const int shift = first[32 + state / 32] + second[32 + state / 32];
        return table[state] + pull[state % 32] + shift > least + slack;
    }) - states);
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

#define LOAD(address) _mm256_loadu_si256(reinterpret_cast<const __m256i *>(address))

__attribute__((target("avx2")))
static int avx2_minimisers(const int16_t *table, int rows, int lanes, const int16_t *first,
                           const int16_t *second, int slack, int *states) {
    const __m256i left = _mm256_add_epi16(LOAD(first), LOAD(second));
    const __m256i right = _mm256_add_epi16(LOAD(first + 16), LOAD(second + 16));
    alignas(32) int16_t shift[2048 + 16];  // the caller pads `first` and `second` likewise
    for (int row = 0; row < rows; row += 16)
        _mm256_store_si256(reinterpret_cast<__m256i *>(shift + row),
                           _mm256_add_epi16(LOAD(first + 32 + row), LOAD(second + 32 + row)));

    __m256i least = _mm256_set1_epi16(INT16_MAX);
    for (int row = 0; row < rows; row++) {
        const __m256i lower = _mm256_min_epi16(_mm256_add_epi16(LOAD(table + 32 * row), left),
                                               _mm256_add_epi16(LOAD(table + 32 * row + 16), right));
        least = _mm256_min_epi16(least, _mm256_add_epi16(lower, _mm256_set1_epi16(shift[row])));
    }
    // The horizontal minimum exists only for unsigned numbers: flip the sign bit around it.
    const __m128i sign = _mm_set1_epi16(INT16_MIN);
    __m128i half = _mm_min_epi16(_mm256_castsi256_si128(least), _mm256_extracti128_si256(least, 1));
    half = _mm_xor_si128(_mm_minpos_epu16(_mm_xor_si128(half, sign)), sign);
    const __m256i above = _mm256_adds_epi16(_mm256_broadcastw_epi16(half),
                                            _mm256_set1_epi16(int16_t(slack + 1)));

    const uint32_t used = lanes < 32 ? (1u << lanes) - 1 : ~0u;
    int count = 0;
    for (int row = 0; row < rows; row++) {
        const __m256i bound = _mm256_subs_epi16(above, _mm256_set1_epi16(shift[row]));
        const __m256i hits = _mm256_packs_epi16(
            _mm256_cmpgt_epi16(bound, _mm256_add_epi16(LOAD(table + 32 * row), left)),
            _mm256_cmpgt_epi16(bound, _mm256_add_epi16(LOAD(table + 32 * row + 16), right)));
        uint32_t bits = used & _mm256_movemask_epi8(_mm256_permute4x64_epi64(hits, 0xD8));
        for (; bits; bits &= bits - 1) states[count++] = 32 * row + __builtin_ctz(bits);
    }
    return count;
}

#undef LOAD

static Minimisers fastest_minimisers() {
    return __builtin_cpu_supports("avx2") ? avx2_minimisers : scalar_minimisers;
}
#else
static Minimisers fastest_minimisers() { return scalar_minimisers; }
#endif
