// The inner loops on the unit vectors of `low_rank.pxi`. A dot product is summed by folding its
// terms in half again and again, so taking several at once changes no result.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#ifdef __GNUC__
typedef float Floats __attribute__((vector_size(32), aligned(4)));
#define DIRECTIONS_INLINE inline __attribute__((always_inline))
#else
typedef float Floats;
#define DIRECTIONS_INLINE inline
#endif

// A loop is compiled twice where the loader can choose by the processor.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

enum { DIMENSIONS = 32, LANES = sizeof(Floats) / sizeof(float), PARTS = DIMENSIONS / LANES };

struct Direction {
    Floats parts[PARTS];

    void set(const float *entries) { std::memcpy(parts, entries, sizeof parts); }
    DIRECTIONS_INLINE void scale(float factor) {
        for (int i = 0; i < PARTS; i++) parts[i] *= factor;
    }
    DIRECTIONS_INLINE void add(float factor, const Direction &other) {
        for (int i = 0; i < PARTS; i++) parts[i] += factor * other.parts[i];
    }
    DIRECTIONS_INLINE float dot(const Direction &other) const {
        Floats sums[PARTS];
        for (int i = 0; i < PARTS; i++) sums[i] = parts[i] * other.parts[i];
        for (int half = PARTS / 2; half; half /= 2)
            for (int i = 0; i < half; i++) sums[i] += sums[i + half];
        Floats sum = sums[0];  // unlike an entry of an array, this stays in a register
        float terms[LANES];
        std::memcpy(terms, &sum, sizeof terms);
        for (int half = LANES / 2; half; half /= 2)
            for (int i = 0; i < half; i++) terms[i] += terms[i + half];
        return terms[0];
    }
    // Become the unit vector along another, if that has a direction.
    DIRECTIONS_INLINE void point(const Direction &along) {
        float squared = along.dot(along);
        if (squared > 1e-30f)
            for (int i = 0; i < PARTS; i++) parts[i] = along.parts[i] * (1 / std::sqrt(squared));
    }
};

struct Spoke {
    int to, edge;
};

// Turns each vector in turn against its neighbours. `damping` holds it back for each of them.
WIDEST_VECTORS static void turn_all(Direction *directions, int size, const int *first,
                                    const Spoke *spokes, const float *weights, float damping) {
    for (int u = 0; u < size; u++) {
        Direction pull = directions[u];
        pull.scale(damping * (first[u + 1] - first[u]));
        for (const Spoke *spoke = spokes + first[u]; spoke < spokes + first[u + 1]; spoke++)
            pull.add(-weights[spoke->edge], directions[spoke->to]);
        directions[u].point(pull);
    }
}

template <class Edge>
WIDEST_VECTORS static void measure_all(const Direction *directions, const Edge *edges, size_t count,
                                       float *cosines) {
    for (size_t i = 0; i < count; i++) cosines[i] = directions[edges[i].a].dot(directions[edges[i].b]);
}

// The position c that makes a, b and c violate a triangle inequality most beyond `least`, in the low
// 12 bits of its merit. A side that is an edge already adds `toll` to that, as it costs no more time.
WIDEST_VECTORS static int best_corner(const float *to_a, const float *to_b, const int *edges_a,
                                      const int *edges_b, int size, float cosine, float least, int toll) {
    int best = 0;
    for (int c = 0; c < size; c++) {
        const float sum = std::fabs(to_a[c] + to_b[c]) - cosine;
        const float difference = std::fabs(to_a[c] - to_b[c]) + cosine;
        int merit = int(4096 * ((sum > difference ? sum : difference) - least));
        merit = -(merit > 0) & (merit + (toll & ~edges_a[c] >> 31) + (toll & ~edges_b[c] >> 31));
        best = best > (merit << 12 | c) ? best : merit << 12 | c;
    }
    return best >> 12 ? best : 0;
}
