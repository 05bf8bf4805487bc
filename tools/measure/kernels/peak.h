/* Nothing but independent multiply-adds, at each level. Returns the number of operations done. */
#ifndef BENCH_PEAK_H
#define BENCH_PEAK_H

double fma_peak_portable(int rounds, float *sink);
double fma_peak_avx2(int rounds, float *sink);
double fma_peak_avx512(int rounds, float *sink);

#endif
