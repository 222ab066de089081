/* How a kernel receives its arguments. Nothing here knows Python, so the same entry points run
 * under the extension, a fuzzer or an emulator.
 *
 * A kernel takes its arguments in order, states what it requires of them, and returns at once
 * if `call->error` is set. It trusts nothing: no argument may make it leave its buffers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "dispatch.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the kernels assume a little-endian processor"
#endif

#define INLINE static inline __attribute__((always_inline))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef enum {
    U8 = 1 << 0,
    I8 = 1 << 1,
    U16 = 1 << 2,
    I16 = 1 << 3,
    I32 = 1 << 4,
    U64 = 1 << 5,
    F32 = 1 << 6,
    INTEGER = 1 << 7,
    WRITABLE = 1 << 8,
    DENSE = 1 << 9,     /* rows follow one another without gaps */
    OPTIONAL = 1 << 10, /* may be None, and then has no data */
    SYMBOLS = U8 | U16,
    ELEMENTS = U8 | I8 | U16 | I16 | I32 | U64 | F32,
} Kind;

/* A matrix with contiguous rows (a vector is one row), an integer, or None. */
typedef struct {
    unsigned kind;
    void *data;
    size_t rows, cols;
    size_t stride; /* bytes from one row to the next */
    int64_t value;
} Array;

enum { MAX_ARGUMENTS = 24, MAX_SCRATCH = 12 };

typedef struct Call {
    Array arguments[MAX_ARGUMENTS];
    size_t count, taken;
    InstructionSet set;        /* the best that the kernel may use */
    const volatile char *stop; /* if set, another thread makes it nonzero to end the call */
    bool (*is_interrupted)(struct Call *); /* if set, `stopped` asks it too */
    const char *error;
    bool out_of_memory;
    int64_t result;
    void *scratch[MAX_SCRATCH];
    size_t scratch_count;
} Call;

Array take(Call *call, unsigned kind);
int64_t take_int(Call *call, int64_t least, int64_t most);

/* Zeroed memory that lives until the call ends. Sets the error if there is none to be had. */
void *scratch(Call *call, size_t count, size_t size);

/* Scratch memory that starts on a cache line. */
INLINE void *aligned_scratch(Call *call, size_t count, size_t size) {
    char *room = scratch(call, count + 64 / size + 1, size);
    return room ? room + -(uintptr_t)room % 64 : NULL;
}

/* Runs a kernel, then frees its scratch memory. */
void run_kernel(void (*kernel)(Call *), Call *call);

/* Whether the caller has cancelled the call. Every long loop checks this and returns early. */
bool stopped(void);

#define REQUIRE(call, condition)                                                                   \
    do {                                                                                           \
        if ((call)->error) return;                                                                 \
        if (!(condition)) {                                                                        \
            (call)->error = "requires " #condition;                                                \
            return;                                                                                \
        }                                                                                          \
    } while (0)

/* Whether every element of an unsigned or I32 array lies in 0..limit-1. */
bool all_below(Array array, size_t limit);

INLINE size_t element_size(unsigned kind) {
    return kind & (U8 | I8) ? 1 : kind & (U16 | I16) ? 2 : kind & U64 ? 8 : 4;
}

INLINE bool same_shape(Array a, Array b) { return a.rows == b.rows && a.cols == b.cols; }
INLINE bool is_vector(Array a, size_t length) { return a.rows == 1 && a.cols == length; }
INLINE void *row_of(Array a, size_t row) { return (char *)a.data + row * a.stride; }

INLINE unsigned symbol_at(Array a, size_t row, size_t col) {
    return a.kind & U8 ? ((uint8_t *)row_of(a, row))[col] : ((uint16_t *)row_of(a, row))[col];
}

INLINE void set_symbol(Array a, size_t row, size_t col, unsigned value) {
    if (a.kind & U8)
        ((uint8_t *)row_of(a, row))[col] = (uint8_t)value;
    else
        ((uint16_t *)row_of(a, row))[col] = (uint16_t)value;
}

/* Copy one row of symbols, of either width, to or from 16-bit scratch. */
void load_symbols(uint16_t *to, Array from, size_t row);
void store_symbols(Array to, size_t row, const uint16_t *from);

INLINE uint64_t load64(const void *from) {
    uint64_t value;
    memcpy(&value, from, 8);
    return value;
}

INLINE bool is_zero(const uint8_t *bytes, size_t count) {
    uint64_t any = 0;
    size_t j = 0;
    for (; j + 8 <= count; j += 8) any |= load64(bytes + j);
    for (; j < count; j++) any |= bytes[j];
    return !any;
}

INLINE void store64(void *to, uint64_t value) { memcpy(to, &value, 8); }
