/* The encoder of a binary convolutional code with one input. */
#include "kernels.h"

/* Row w of `outputs` is what is sent when the register holds w, newest bit lowest. Each step
 * stores eight bytes where it can; the next step overwrites the excess. */
INLINE size_t run(const uint8_t *bits, size_t count, size_t steps, Array outputs, size_t feedback,
                  size_t state, uint8_t *out, size_t n) {
    const uint8_t *table = outputs.data;
    size_t mask = outputs.rows - 1, width = outputs.cols;
    for (size_t t = 0; t < steps; t++) {
        state *= 2;
        if (t < count)
            state += (bits[t] ^ (feedback ? __builtin_parityll(state & feedback) : 0)) & 1;
        if (n <= 8 && t + 8 <= steps)
            store64(out + t * n, load64(table + (state & mask) * width));
        else
            memcpy(out + t * n, table + (state & mask) * width, n);
    }
    return state & mask / 2;
}

void kernel_shift_register(Call *call) {
    Array outputs = take(call, U8 | DENSE);
    size_t n = take_int(call, 1, 64), feedback = take_int(call, 0, INT32_MAX);
    Array messages = take(call, U8), states = take(call, I32 | WRITABLE);
    Array words = take(call, U8 | WRITABLE);
    REQUIRE(call, outputs.rows && !(outputs.rows & (outputs.rows - 1)));
    REQUIRE(call, outputs.cols >= MAX(n, 8) && is_vector(states, messages.rows));
    REQUIRE(call, words.rows == messages.rows && words.cols % n == 0);

    for (size_t row = 0; row < messages.rows; row++) {
        int32_t *state = (int32_t *)states.data + row;
        const uint8_t *bits = row_of(messages, row);
        uint8_t *out = row_of(words, row);
        size_t steps = words.cols / n, start = (uint32_t)*state;
        *state =
            (int32_t)(feedback ? run(bits, messages.cols, steps, outputs, feedback, start, out, n)
                               : run(bits, messages.cols, steps, outputs, 0, start, out, n));
    }
}
