// The innermost loop of the dense algebra, on matrices stored by rows `stride` apart. For the 8 x 8
// entries at `out`, it does out[i][j] -= sum over k < depth of a[k][i] b[k][j].
//
// BLAS sums in an order that depends on the processor and the threads. Here each entry has its own
// sum, taken in order, so a wider vector only does more entries at once and changes no result.
#pragma once

#include <cstddef>
#include <cstring>

typedef void (*TileKernel)(double *, const double *, const double *, size_t, int);

// As many rows at once as keep eight vectors of sums in registers.
#define TILE_KERNEL(name, Vector, LANES)                                                           \
    static void name(double *out, const double *a, const double *b, size_t stride, int depth) {    \
        for (int first = 0; first < 8; first += LANES) {                                           \
            Vector sums[LANES][8 / LANES] = {}, loaded;                                            \
            for (size_t k = 0; k < size_t(depth); k++)                                             \
                for (int j = 0; j < 8 / LANES; j++) {                                              \
                    std::memcpy(&loaded, b + k * stride + j * LANES, sizeof loaded);               \
                    for (int i = 0; i < LANES; i++)                                                \
                        sums[i][j] += a[k * stride + first + i] * loaded;                          \
                }                                                                                  \
            for (int i = 0; i < LANES; i++)                                                        \
                for (int j = 0; j < 8 / LANES; j++) {                                              \
                    double *place = out + (first + i) * stride + j * LANES;                        \
                    std::memcpy(&loaded, place, sizeof loaded);                                    \
                    loaded -= sums[i][j];                                                          \
                    std::memcpy(place, &loaded, sizeof loaded);                                    \
                }                                                                                  \
        }                                                                                          \
    }

#ifdef __GNUC__
typedef double TwoDoubles __attribute__((vector_size(16)));
TILE_KERNEL(plain_tile, TwoDoubles, 2)
#else
TILE_KERNEL(plain_tile, double, 1)
#endif

#if defined(__x86_64__) && defined(__GNUC__)
typedef double FourDoubles __attribute__((vector_size(32)));
__attribute__((target("avx2"))) TILE_KERNEL(avx2_tile, FourDoubles, 4)
typedef double EightDoubles __attribute__((vector_size(64)));
__attribute__((target("avx512f"))) TILE_KERNEL(avx512_tile, EightDoubles, 8)

static TileKernel fastest_tile() {
    if (__builtin_cpu_supports("avx512f")) return avx512_tile;
    return __builtin_cpu_supports("avx2") ? avx2_tile : plain_tile;
}
#else
static TileKernel fastest_tile() { return plain_tile; }
#endif

#undef TILE_KERNEL
