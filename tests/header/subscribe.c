/* Here the header comes first, and twice. */
#include <fpgafeed.h>

#include <fpgafeed.h>

ff_reader *subscribe(char **argv);

ff_reader *subscribe(char **argv) { return ff_subscribe(argv[1], argv[2], atoi(argv[3])); }
