// The innermost loop of annealing many replicas at once, one to a vector lane.
//
// A variable has one cache line of spins and one of local fields: 32 lanes of 16 bits, or 16 of 32.
// All arithmetic is on integers, so a wider vector only does more lanes at once and changes no
// result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

enum {
    LINE_BYTES = 64,
    MOST_LANES = 32,
    BLOCK = 128,  // variables in one call, which is as many as the narrow sums can take
    WINDOW = 256,  // thresholds that one call chooses from
    NOISE = WINDOW + MOST_LANES,
};

struct Sweep {
    const int64_t *first;  // of each variable's arcs
    const int *neighbours;
    const int32_t *couplings;
    const int64_t *first_partner;
    const int *partners;  // arcs, counted from the variable's first, whose ends may flip together
    int pairs;  // to try at each visit
    const uint64_t *targets;  // if not null, just flip each variable to +1 in the lanes of its bits
    char *spins, *fields, *lowest_spins;
    const float *noise;  // NOISE exponential deviates
    float temperature;
    uint64_t random;
    int64_t energies[MOST_LANES];  // halved, and counted from the start
    int64_t uphill, work;
};

#if defined(__GNUC__)
#define LANES_INLINE inline __attribute__((always_inline))
#else
#define LANES_INLINE inline
#endif

// One line, as vectors V of numbers T. V may be T itself.
template <class T, class V>
struct Replicas {
    enum { LANES = LINE_BYTES / sizeof(T), PARTS = LINE_BYTES / sizeof(V) };
    enum { SIGN = 8 * sizeof(T) - 1, HALF = 4 * sizeof(T) };
    struct Line {
        V part[PARTS];
    };

    Line *spins, *fields;
    Line high, low, uphill;  // an energy's change is summed in two halves, which cannot overflow
    T thresholds[NOISE];
    uint64_t random;
    int64_t work;

    // Sets all bits of the lanes that pass the Metropolis test, and says whether there are any.
    LANES_INLINE bool accept(const Line &cost, Line &taken) {
        random = random * 6364136223846793005u + 1442695040888963407u;
        const T *drawn = thresholds + (random >> 56);
        V any = {}, threshold;
        for (int p = 0; p < PARTS; p++) {
            std::memcpy(&threshold, drawn + p * (LANES / PARTS), sizeof threshold);
            taken.part[p] = (cost.part[p] - threshold) >> int(SIGN);
            any |= taken.part[p];
        }
        uint64_t words[(sizeof(V) + 7) / 8] = {}, found = 0;
        std::memcpy(words, &any, sizeof any);
        for (uint64_t word : words) found |= word;
        return found;
    }

    LANES_INLINE bool aim(uint64_t ups, int u, Line &taken) {
        T wanted[LANES];
        for (int lane = 0; lane < LANES; lane++) wanted[lane] = T(2 * int(ups >> lane & 1) - 1);
        std::memcpy(&taken, wanted, LINE_BYTES);
        for (int p = 0; p < PARTS; p++)
            taken.part[p] = (taken.part[p] ^ spins[u].part[p]) >> int(SIGN);
        work += LANES;
        return true;
    }

    LANES_INLINE void pay(const Line &cost, const Line &taken) {
        for (int p = 0; p < PARTS; p++) {
            const V paid = cost.part[p] & taken.part[p];
            high.part[p] += paid >> int(HALF);
            low.part[p] += paid & T((1 << HALF) - 1);
            uphill.part[p] -= -paid >> int(SIGN);
        }
    }

    LANES_INLINE void flip(const Sweep &sweep, int u, const Line &taken) {
        Line step;
        for (int p = 0; p < PARTS; p++) {
            step.part[p] = (spins[u].part[p] * T(-2)) & taken.part[p];
            spins[u].part[p] += step.part[p];
        }
        Line *const all = fields;
        const int *neighbours = sweep.neighbours;
        const int32_t *couplings = sweep.couplings;
        const int64_t first = sweep.first[u], end = sweep.first[u + 1];
        for (int64_t arc = first; arc < end; arc++) {
            Line &field = all[neighbours[arc]];
            const T coupling = T(couplings[arc]);
            for (int p = 0; p < PARTS; p++) field.part[p] += step.part[p] * coupling;
        }
        work += 12 + (end - first) * 9 / 8;
    }

    LANES_INLINE void try_pairs(const Sweep &sweep, int u) {
        const int *partners = sweep.partners + sweep.first_partner[u];
        const int count = int(sweep.first_partner[u + 1] - sweep.first_partner[u]);
        const int tries = count < sweep.pairs ? count : sweep.pairs;
        int next = int((random >> 24 & 0xFFFFFFFF) * count >> 32);
        Line cost, taken;
        for (int i = 0; i < tries; i++, next = next + 1 < count ? next + 1 : 0) {
            const int64_t arc = sweep.first[u] + partners[next];
            const int v = sweep.neighbours[arc];
            const T twice = T(2 * sweep.couplings[arc]);
            for (int p = 0; p < PARTS; p++)
                cost.part[p] = spins[u].part[p] * (spins[v].part[p] * twice - fields[u].part[p])
                               - spins[v].part[p] * fields[v].part[p];
            if (accept(cost, taken)) {
                pay(cost, taken);
                flip(sweep, u, taken);
                flip(sweep, v, taken);
            }
        }
        work += 4 * tries;
    }

    LANES_INLINE void run(Sweep &sweep, int first, int end) {
        spins = reinterpret_cast<Line *>(sweep.spins);
        fields = reinterpret_cast<Line *>(sweep.fields);
        high = low = uphill = Line{};
        random = sweep.random;
        work = 100 + 3 * (end - first);
        for (int i = 0; i < NOISE; i++) thresholds[i] = T(1 + sweep.noise[i] * sweep.temperature);
        Line cost, taken;
        for (int u = first; u < end; u++) {
            for (int p = 0; p < PARTS; p++) cost.part[p] = -(spins[u].part[p] * fields[u].part[p]);
            if (sweep.targets ? aim(sweep.targets[u], u, taken) : accept(cost, taken)) {
                pay(cost, taken);
                flip(sweep, u, taken);
            }
            if (sweep.pairs) try_pairs(sweep, u);
        }
        T highs[LANES], lows[LANES], uphills[LANES];
        std::memcpy(highs, &high, LINE_BYTES);
        std::memcpy(lows, &low, LINE_BYTES);
        std::memcpy(uphills, &uphill, LINE_BYTES);
        int64_t taken_uphill = 0;
        for (int lane = 0; lane < LANES; lane++) {
            sweep.energies[lane] += highs[lane] * (int64_t(1) << HALF) + lows[lane];
            taken_uphill += uphills[lane];
        }
        sweep.uphill += taken_uphill;
        sweep.random = random;
        sweep.work = work;
    }
};

typedef void (*SweepKernel)(Sweep &, int, int);

#define SWEEP_KERNEL(name, T, V) \
    static void name(Sweep &sweep, int first, int end) { \
        Replicas<T, V> replicas; \
        replicas.run(sweep, first, end); \
    }

#ifdef __GNUC__
typedef int16_t EightShorts __attribute__((vector_size(16)));
typedef int32_t FourInts __attribute__((vector_size(16)));
SWEEP_KERNEL(plain_narrow_sweep, int16_t, EightShorts)
SWEEP_KERNEL(plain_wide_sweep, int32_t, FourInts)
#else
SWEEP_KERNEL(plain_narrow_sweep, int16_t, int16_t)
SWEEP_KERNEL(plain_wide_sweep, int32_t, int32_t)
#endif

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)
#define HAS_AVX2_SWEEPS
typedef int16_t SixteenShorts __attribute__((vector_size(32)));
typedef int32_t EightInts __attribute__((vector_size(32)));
__attribute__((target("avx2"))) SWEEP_KERNEL(avx2_narrow_sweep, int16_t, SixteenShorts)
__attribute__((target("avx2"))) SWEEP_KERNEL(avx2_wide_sweep, int32_t, EightInts)
#endif

// Gives each variable from `first` to `end` its turn. `plain` forgoes AVX2.
static void sweep_block(Sweep &sweep, int first, int end, bool wide, bool plain) {
    SweepKernel kernel = wide ? plain_wide_sweep : plain_narrow_sweep;
#ifdef HAS_AVX2_SWEEPS
    if (!plain && __builtin_cpu_supports("avx2"))
        kernel = wide ? avx2_wide_sweep : avx2_narrow_sweep;
#endif
    kernel(sweep, first, end);
}

// Copies the spins of the lanes whose bytes are all set in `chosen` to `lowest_spins`.
static void keep_lanes(Sweep &sweep, const char *chosen, int size) {
    uint64_t mask[LINE_BYTES / 8], now[LINE_BYTES / 8], kept[LINE_BYTES / 8];
    std::memcpy(mask, chosen, LINE_BYTES);
    const char *spins = sweep.spins;
    char *lowest = sweep.lowest_spins;
    for (size_t at = 0; at < size_t(size) * LINE_BYTES; at += LINE_BYTES) {
        std::memcpy(now, spins + at, LINE_BYTES);
        std::memcpy(kept, lowest + at, LINE_BYTES);
        for (int i = 0; i < LINE_BYTES / 8; i++) kept[i] ^= (kept[i] ^ now[i]) & mask[i];
        std::memcpy(lowest + at, kept, LINE_BYTES);
    }
}

// Sets every lane of a variable's line.
static inline void fill_line(char *lines, int u, int32_t value, bool wide) {
    const uint32_t word = wide ? uint32_t(value) : uint16_t(value) * 0x10001u;
    for (int i = 0; i < LINE_BYTES; i += 4)
        std::memcpy(lines + size_t(u) * LINE_BYTES + i, &word, 4);
}

#undef SWEEP_KERNEL
#undef LANES_INLINE
