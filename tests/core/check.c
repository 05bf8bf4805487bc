#include "tests/core/check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static int checks, failures;
static const char *skipped;

bool check(bool holds, const char *text, const char *file, int line, const char *format, ...)
{
    checks++;
    if (!holds && failures++ < 10) {
        va_list arguments;
        va_start(arguments, format);
        printf("# %s:%d: %s: ", file, line, text);
        vprintf(format, arguments); /* NOLINT(clang-analyzer-valist.Uninitialized) */
        printf("\n");
        va_end(arguments);
    }
    return holds;
}

void skip(const char *reason)
{
    skipped = reason;
}

int effort(int quick, int full)
{
    return getenv("DCT2NET_TEST_QUICK") ? quick : full;
}

int run_tests(const Test *tests, size_t count)
{
    bool all_passed = true;
    printf("1..%d\n", (int)count);
    for (size_t i = 0; i < count; i++) {
        checks = failures = 0;
        skipped = NULL;
        tests[i].run();
        const bool passed = failures == 0 && (checks > 0 || skipped);
        printf("%s %d %s%s%s\n", passed ? "ok" : "not ok", (int)i + 1, tests[i].name,
               skipped ? " # SKIP " : "", skipped ? skipped : "");
        (void)fflush(stdout);
        all_passed = all_passed && passed;
    }
    return all_passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
