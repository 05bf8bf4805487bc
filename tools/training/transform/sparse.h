/* Products between a picture's patches and the few coefficients that survive shrinkage.
 *
 * An atom is `size` rows of ATOM_ROW floats, zero beyond `size`. A patch is named by the offset of
 * its top-left pixel in a picture of row length `stride`, which has ATOM_ROW floats of slack at
 * its end. */
#ifndef TRAIN_SPARSE_H
#define TRAIN_SPARSE_H

#include <stdlib.h> /* Also defines __GLIBC__. */

enum {
    ATOM_ROW = 16,
};

/* The loops of the trainer are compiled for each of these and chosen when it starts. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

/* `count` coefficients: `index` names an atom or a patch. */
typedef struct {
    const int *index;
    const float *value;
    int count;
} Terms;

/* patch += sum of value * atoms[index] */
void sparse_synthesise(int size, const float *atoms, Terms terms, float *patch, size_t stride);

/* sum = sum of value * the patch at index. `sum` is packed: size rows of size floats. */
void sparse_gather(int size, const float *picture, size_t stride, Terms terms, float *sum);

/* The same, and dots[i] = atom . the patch at index[i]. */
void sparse_gather_and_dot(int size, const float *picture, size_t stride, Terms terms, float *sum,
                           const float *atom, float *dots);

#endif
