/* fpgafeed for C99 and C++: a struct for every record type, and a reader of a handler's shm:// URL.
 *
 * There is nothing to link. Names that start with ffp_ or FFP_ are private.
 *
 *   ff_TYPE                 a record, such as ff_tick, ff_szse_order or ff_mdl_6_33. Text is padded with
 *                           NUL, and has none at its end if it fills the field
 *   FF_TYPE_NAME            what ff_next returns for it, such as FF_TYPE_TICK. The values may differ
 *                           between releases, so do not store them
 *   FF_FLAG_NAME            a bit of `flags`, such as FF_FLAG_UNTRUSTED
 *   FF_SCALE(TYPE, field)   what to divide a scaled field by: tick->price / FF_SCALE(tick, price) is yuan
 */
#ifndef FPGAFEED_H
#define FPGAFEED_H

#if !defined(__linux__) || !defined(__LP64__) || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "fpgafeed.h needs 64-bit, little-endian Linux, and GCC or Clang"
#endif

#pragma GCC diagnostic push
#ifdef __cplusplus
#pragma GCC diagnostic ignored "-Wold-style-cast"
#pragma GCC diagnostic ignored "-Wzero-as-null-pointer-constant"
#endif

#include "fpgafeed/records.h"

#define FF_SCALE(type, field) FFP_SCALE_##type##_##field

enum { FF_ERROR = -1, FF_TIMEOUT = 0 };

/* A subscription, for one thread at a time. */
typedef struct ff_reader ff_reader;

/* Subscribe to `types`, such as "tick,book", at `url`, such as "shm://feed". Events come unasked.
 *
 * It waits up to `timeout_ms` for a handler's welcome, or without end if that is negative. From then on,
 * every record is delivered or counted in a `gap` event. Check ff_error, and call ff_close in either case. */
static inline ff_reader *ff_subscribe(const char *url, const char *types, int timeout_ms);

/* Point `*record` at the next record and return its FF_TYPE_NAME. The record is a private copy, which lasts
 * until the next call. Each type comes in order; between types, the order is that of the handler's batches.
 *
 * It sleeps up to `timeout_ms`, or without end if that is negative, and returns FF_TIMEOUT if nothing came
 * or a signal ended the sleep. With 0 it never sleeps, so a loop around it spins.
 *
 * The reader's own news comes as an ff_event whose `layer` is "consumer", and whose `kind` is:
 *
 *   gap           we were lapped, and lost `count` records of the type in `counter`
 *   late_join     the day's first ticks came before we joined
 *   stopped       the handler was shut down
 *   silence       it has sent nothing for 3 s, as when it is killed; `resumed` if it goes on
 *   reset         a new handler has taken its place, and is being read
 *   unpublished   the new handler lacks the type in `counter`
 *   malformed     a ring is damaged; a `gap` counts what was skipped
 *
 * FF_ERROR is final: see ff_error. */
static inline int ff_next(ff_reader *reader, const void **record, int timeout_ms);

/* Why the reader has failed and what to do about it, or NULL if it has not. It lasts until ff_close. */
static inline const char *ff_error(const ff_reader *reader);

/* End the subscription and free it. */
static inline void ff_close(ff_reader *reader);

#include "fpgafeed/reader.h"

#pragma GCC diagnostic pop

#endif
