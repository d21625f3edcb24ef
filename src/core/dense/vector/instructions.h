/* Some files are compiled once for each of these instruction sets, and the processor picks one at run time. */
#pragma once

typedef enum { INSTRUCTIONS_AVX512, INSTRUCTIONS_AVX2, INSTRUCTIONS_PORTABLE, INSTRUCTIONS_NONE } Instructions;

/* Those that this processor can run, from the fastest at rank 0; then INSTRUCTIONS_NONE. */
static inline Instructions instructions_at(int rank)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && rank-- == 0)
        return INSTRUCTIONS_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && rank-- == 0)
        return INSTRUCTIONS_AVX2;
#endif
    return rank == 0 ? INSTRUCTIONS_PORTABLE : INSTRUCTIONS_NONE;
}

/* An initializer for an array by Instructions, of the addresses of NAME_avx512 and its kin. */
#ifdef __x86_64__
#define BY_INSTRUCTIONS(name)                                                                                  \
    {                                                                                                          \
        &name##_avx512, &name##_avx2, &name##_portable, NULL                                                   \
    }
#else
#define BY_INSTRUCTIONS(name)                                                                                  \
    {                                                                                                          \
        NULL, NULL, &name##_portable, NULL                                                                     \
    }
#endif
