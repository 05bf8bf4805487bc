/* Loops over planes that gain from wider vectors, but need no kernel of their own. */
#ifndef DN_CLONES_H
#define DN_CLONES_H

#include <stdlib.h> /* For __GLIBC__. */

/* Compiles a function, with all that it calls in its file, for AVX2 as well, where the loader can
 * choose. Arithmetic is neither fused nor reordered, so both give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define DN_CLONED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define DN_CLONED
#endif

#endif
