// The arithmetic on the unit vectors of `low_rank.pxi`. A dot product is summed by folding its
// terms in half again and again, so taking four at once changes no result.
#pragma once

#include <cmath>
#include <cstring>

#ifdef __GNUC__
typedef float Floats __attribute__((vector_size(16)));
#else
typedef float Floats;
#endif

enum { DIMENSIONS = 32, LANES = sizeof(Floats) / sizeof(float), PARTS = DIMENSIONS / LANES };

struct Direction {
    Floats parts[PARTS];

    void set(const float *entries) { std::memcpy(parts, entries, sizeof parts); }
    void scale(float factor) {
        for (int i = 0; i < PARTS; i++) parts[i] *= factor;
    }
    void add(float factor, const Direction &other) {
        for (int i = 0; i < PARTS; i++) parts[i] += factor * other.parts[i];
    }
    float dot(const Direction &other) const {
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
    void point(const Direction &along) {
        float squared = along.dot(along);
        if (squared > 1e-30f)
            for (int i = 0; i < PARTS; i++) parts[i] = along.parts[i] * (1 / std::sqrt(squared));
    }
};
