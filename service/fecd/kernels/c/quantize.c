/* Soft values of any scale, as small integers. */
#include <math.h>

#include "kernels.h"
#include "simd.h"

enum { SAMPLES = 64 };

INLINE float value_at(Array soft, size_t row, size_t j) {
    return soft.kind & F32 ? ((float *)row_of(soft, row))[j] : ((int8_t *)row_of(soft, row))[j];
}

/* The median magnitude of a sample of the nonzero values. A mean would let a few huge values
 * ("this bit is certain") flatten all the others. The stride is the golden ratio of the length,
 * so that the sample follows no period of the data. */
INLINE float typical_magnitude(Array soft, size_t row) {
    float sample[SAMPLES];
    size_t count = 0, length = soft.cols;
    size_t stride = length > SAMPLES ? (size_t)((double)length * 0.6180339887) | 1 : 1;
    for (size_t i = 0, j = 0; i < MIN(length, SAMPLES); i++) {
        sample[count] = fabsf(value_at(soft, row, j));
        count += sample[count] > 0;
        j += stride - (j + stride >= length ? length : 0);
    }
    for (size_t j = 0; !count && j < length; j++)
        count += (sample[0] = fabsf(value_at(soft, row, j))) > 0;

    float median = INFINITY;
    for (size_t i = 0; i < count; i++) {
        uint32_t within = 0;
        for (size_t j = 0; j < count; j++) within += sample[j] <= sample[i];
        if (2 * within >= count) median = MIN(median, sample[i]);
    }
    return median;
}

/* Magnitudes round to the nearest integer, but never to zero: zero means erased. */
#define CONVERT(from_type, to_type)                                                                \
    do {                                                                                           \
        const from_type *restrict from = row_of(soft, row);                                        \
        to_type *restrict to = row_of(out, row);                                                   \
        for (size_t j = 0; j < soft.cols; j++) {                                                   \
            float value = from[j], size = fabsf(value) * scale;                                    \
            count += size >= limit;                                                                \
            size = size < limit ? size : limit;                                                    \
            int32_t level = (int32_t)(size + 0.5f);                                                \
            level = MAX(level, 1);                                                                 \
            to[j] = (to_type)((value > 0 ? level : 0) - (value < 0 ? level : 0));                  \
        }                                                                                          \
    } while (0)

INLINE void convert(Array soft, Array out, float typical, float limit, int32_t *clipped) {
    for (size_t row = 0; row < soft.rows; row++) {
        float scale = typical / MAX(typical_magnitude(soft, row), 1e-34f);
        uint32_t count = 0;
        if (soft.kind & F32 && out.kind & I8)
            CONVERT(float, int8_t);
        else if (soft.kind & F32)
            CONVERT(float, int16_t);
        else if (out.kind & I8)
            CONVERT(int8_t, int8_t);
        else
            CONVERT(int8_t, int16_t);
        clipped[row] = (int32_t)count;
    }
}

BOTH_FORMS(convert, (Array soft, Array out, float typical, float limit, int32_t *clipped),
           (soft, out, typical, limit, clipped))

void kernel_quantize(Call *call) {
    Array soft = take(call, F32 | I8), out = take(call, I8 | I16 | WRITABLE);
    float typical = (float)take_int(call, 1, INT16_MAX);
    float limit = (float)take_int(call, 1, out.kind & I8 ? INT8_MAX : INT16_MAX);
    Array clipped = take(call, I32 | WRITABLE);
    REQUIRE(call, same_shape(soft, out) && is_vector(clipped, soft.rows));
    PICK(call, convert_portable, convert_vector)(soft, out, typical, limit, clipped.data);
}
