/* Preloaded by `tools/in-gimp --probe`, so that tools/environment/gimp/watch.py can follow the
 * plug-in's progress bar and hold the plug-in at any point of it. GIMP's own way to do that,
 * gimp_progress_install_vtable, fails in 3.0.4: it declares an enum where GIMP demands an int. */
#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

int gimp_progress_init(const char *message);
int gimp_progress_update(double done);

/* If a script is listening in the GIMP profile, tells it and waits until it hangs up. */
static void tell(double done)
{
    const char *profile = getenv("GIMP3_DIRECTORY");
    if (!profile || strcmp(program_invocation_short_name, "dct2net") != 0)
        return;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/progress", profile);
    const int line = socket(AF_UNIX, SOCK_STREAM, 0);
    if (line < 0)
        return;
    char reply;
    if (connect(line, (struct sockaddr *)&address, sizeof address) == 0 &&
        write(line, &done, sizeof done) > 0)
        while (read(line, &reply, 1) < 0 && errno == EINTR)
            continue;
    close(line);
}

int gimp_progress_init(const char *message)
{
    int (*real)(const char *) = dlsym(RTLD_NEXT, __func__);
    const int result = real(message);
    tell(0);
    return result;
}

int gimp_progress_update(double done)
{
    int (*real)(double) = dlsym(RTLD_NEXT, __func__);
    const int result = real(done);
    tell(done);
    return result;
}
