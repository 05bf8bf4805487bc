#include <stdlib.h>
#define TUNE(name, value) (getenv(#name) ? (float)atof(getenv(#name)) : (float)(value))
