/* dump URL TYPES WELCOME_MS NEXT_MS: writes each record after its type's name, until `stopped`.
 * It is valid C++ too. The subscription is made in subscribe.c, another translation unit. */
#include <stdio.h>
#include <stdlib.h>

#include <fpgafeed.h>

ff_reader *subscribe(char **argv);

int main(int argc, char **argv) {
    ff_reader *reader = argc == 5 ? subscribe(argv) : NULL;
    const void *record;
    int type, failed;
    if (!ff_error(reader)) fputs("welcomed\n", stderr);
    setvbuf(stdout, NULL, _IONBF, 0);
    while ((type = ff_next(reader, &record, atoi(argv[4]))) != FF_ERROR) {
        if (type == FF_TIMEOUT) continue;
        fwrite(ffp_layout_of(type)->name, FFP_TOPIC_SIZE, 1, stdout);
        fwrite(record, ffp_layout_of(type)->size, 1, stdout);
        if (type == FF_TYPE_EVENT && !strcmp(((const ff_event *)record)->kind, "stopped")) break;
    }
    failed = type == FF_ERROR;
    if (failed) fputs(ff_error(reader), stderr);
    ff_close(reader);
    return failed;
}
