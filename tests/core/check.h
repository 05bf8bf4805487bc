/* A small TAP runner on libc alone, so that these tests run under emulators and on Windows. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    void (*run)(void);
} Test;

#define TEST(function) {#function, function}
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Fails the running test, which goes on, and prints the formatted details. */
#define CHECK(condition, ...) check((condition), #condition, __FILE__, __LINE__, __VA_ARGS__)

bool check(bool holds, const char *text, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

/* Marks the running test as skipped. */
void skip(const char *reason);

/* `full` normally, and `quick` when DCT2NET_TEST_QUICK is set, as it is under emulators. */
int effort(int quick, int full);

/* Returns the exit status. */
int run_tests(const Test *tests, size_t count);

#endif
