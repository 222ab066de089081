#include "call.h"

static const char *fault(Array array, unsigned wanted) {
    size_t size = element_size(array.kind);
    if (!(array.kind & wanted & (ELEMENTS | INTEGER | OPTIONAL))) return "wrong argument type";
    if (!(array.kind & ELEMENTS)) return NULL;
    if (wanted & ~array.kind & WRITABLE) return "an output array is read-only";
    if ((uintptr_t)array.data % size || array.stride % size) return "an array is misaligned";
    if (wanted & DENSE && array.rows > 1 && array.stride != array.cols * size)
        return "an array is not contiguous";
    return NULL;
}

Array take(Call *call, unsigned kind) {
    if (!call->error && call->taken == call->count) call->error = "too few arguments";
    if (!call->error) call->error = fault(call->arguments[call->taken], kind);
    return call->error ? (Array){0} : call->arguments[call->taken++];
}

int64_t take_int(Call *call, int64_t least, int64_t most) {
    int64_t value = take(call, INTEGER).value;
    if (!call->error && (value < least || value > most)) call->error = "an integer is out of range";
    return call->error ? least : value;
}

void *scratch(Call *call, size_t count, size_t size) {
    void *memory = NULL;
    if (!call->error && call->scratch_count < MAX_SCRATCH) memory = calloc(MAX(count, 1), size);
    if (memory) {
        call->scratch[call->scratch_count++] = memory;
    } else if (!call->error) {
        call->error = "out of memory";
        call->out_of_memory = true;
    }
    return memory;
}

static _Thread_local Call *running;

bool stopped(void) {
    Call *call = running;
    return call &&
           ((call->stop && *call->stop) || (call->is_interrupted && call->is_interrupted(call)));
}

void run_kernel(void (*kernel)(Call *), Call *call) {
    Call *outer = running; /* a signal handler may run one kernel within another */
    running = call;
    kernel(call);
    running = outer;
    while (call->scratch_count) free(call->scratch[--call->scratch_count]);
}

#define LARGEST(type)                                                                              \
    for (size_t i = 0; i < array.rows; i++) {                                                      \
        const type *row = row_of(array, i);                                                        \
        type most = 0;                                                                             \
        for (size_t j = 0; j < array.cols; j++) most = MAX(most, row[j]);                          \
        if (array.cols && most >= limit) return false;                                             \
    }

bool all_below(Array array, size_t limit) {
    if (array.stride == array.cols * element_size(array.kind)) { /* one long row is faster */
        array.cols *= array.rows;
        array.rows = 1;
    }
    if (array.kind & U8) {
        if (limit <= UINT8_MAX) LARGEST(uint8_t)
    } else if (array.kind & U16) {
        if (limit <= UINT16_MAX) LARGEST(uint16_t)
    } else {
        limit = MIN(limit, (size_t)INT32_MAX + 1);
        LARGEST(uint32_t)
    }
    return true;
}

void load_symbols(uint16_t *to, Array from, size_t row) {
    const uint8_t *bytes = row_of(from, row);
    if (from.kind & U16)
        memcpy(to, bytes, 2 * from.cols);
    else
        for (size_t j = 0; j < from.cols; j++) to[j] = bytes[j];
}

void store_symbols(Array to, size_t row, const uint16_t *from) {
    uint8_t *bytes = row_of(to, row);
    if (to.kind & U16)
        memcpy(bytes, from, 2 * to.cols);
    else
        for (size_t j = 0; j < to.cols; j++) bytes[j] = (uint8_t)from[j];
}
