#include "field.h"

void take_field(Call *call, Field *field) {
    unsigned p = (unsigned)take_int(call, 2, 65536);
    Array exp = take(call, U16), log = take(call, I32), zech = take(call, I32 | OPTIONAL);
    size_t q = log.cols, order = q - 1;
    *field = (Field){0};
    REQUIRE(call, log.rows == 1 && 2 <= q && q <= 65536 && (p != 2 || !(q & order)));
    REQUIRE(call, is_vector(exp, 4 * order + 1) && all_below(exp, q));
    int32_t *logs = log.data;
    Array nonzero = {.kind = I32, .data = logs + 1, .rows = 1, .cols = order};
    REQUIRE(call, logs[0] == 2 * (int32_t)order && all_below(nonzero, order));
    REQUIRE(call, p == 2 || p == q || (is_vector(zech, order) && all_below(zech, 2 * order + 1)));
    *field = (Field){p, (unsigned)q, (unsigned)order, exp.data, logs, zech.data};
}
