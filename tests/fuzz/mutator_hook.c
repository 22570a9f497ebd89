/* A preloaded libFuzzer looks for a custom mutator at start-up, before atheris has loaded its own. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>

typedef size_t Mutator(unsigned char *data, size_t size, size_t max_size, unsigned seed);

size_t LLVMFuzzerCustomMutator(unsigned char *data, size_t size, size_t max_size, unsigned seed) {
    static Mutator *later;
    if (!later)
        later = (Mutator *)dlsym(RTLD_NEXT, "LLVMFuzzerCustomMutator");
    return later(data, size, max_size, seed);
}
