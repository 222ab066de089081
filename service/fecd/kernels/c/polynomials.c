/* Batches of polynomials over GF(q), one a row, highest coefficient first. */
#include "field.h"
#include "kernels.h"

void kernel_polynomial_product(Call *call) {
    Field f;
    take_field(call, &f);
    Array left = take(call, SYMBOLS), right = take(call, SYMBOLS);
    Array out = take(call, SYMBOLS | WRITABLE);
    REQUIRE(call, left.cols && right.cols && (right.rows == 1 || right.rows == left.rows));
    REQUIRE(call, out.rows == left.rows && out.cols == left.cols + right.cols - 1);
    REQUIRE(call, all_below(left, f.q) && all_below(right, f.q));
    uint16_t *factor = scratch(call, left.cols, sizeof *factor);
    uint16_t *sum = scratch(call, out.cols, sizeof *sum);
    if (call->error) return;

    for (size_t i = 0; i < left.rows; i++) {
        load_symbols(factor, left, i);
        memset(sum, 0, out.cols * sizeof *sum);
        for (size_t j = 0; j < right.cols && (j % 256 < 255 || !stopped()); j++)
            add_scaled(&f, sum + j, factor, symbol_at(right, right.rows > 1 ? i : 0, j), left.cols);
        store_symbols(out, i, sum);
    }
}

/* Synthetic division in place: each row becomes its quotient followed by its remainder. */
void kernel_polynomial_division(Call *call) {
    Field f;
    take_field(call, &f);
    Array rows = take(call, SYMBOLS | WRITABLE), divisor = take(call, SYMBOLS);
    REQUIRE(call, divisor.rows == 1 && divisor.cols && symbol_at(divisor, 0, 0));
    REQUIRE(call, all_below(rows, f.q) && all_below(divisor, f.q));
    uint16_t *g = scratch(call, divisor.cols, sizeof *g);
    uint16_t *work = scratch(call, rows.cols, sizeof *work);
    if (call->error) return;

    load_symbols(g, divisor, 0);
    size_t degree = divisor.cols - 1;
    for (size_t i = 0; i < rows.rows; i++) {
        load_symbols(work, rows, i);
        for (size_t j = 0; j + degree < rows.cols && (j % 256 < 255 || !stopped()); j++) {
            work[j] = (uint16_t)divide(&f, work[j], g[0]);
            add_scaled(&f, work + j + 1, g + 1, negate(&f, work[j]), degree);
        }
        store_symbols(rows, i, work);
    }
}

/* Horner's rule, at all points together so that their products overlap. */
void kernel_polynomial_values(Call *call) {
    Field field;
    take_field(call, &field);
    Array polynomial = take(call, SYMBOLS), points = take(call, U16),
          out = take(call, U16 | WRITABLE);
    const Field f = field;
    REQUIRE(call, polynomial.rows == 1 && points.rows == 1 && same_shape(points, out));
    REQUIRE(call, all_below(polynomial, f.q) && all_below(points, f.q));
    uint16_t *x = points.data, *values = memset(out.data, 0, out.cols * sizeof *values);

    for (size_t i = 0; i < polynomial.cols && !stopped(); i++) {
        unsigned coefficient = symbol_at(polynomial, 0, i);
        for (size_t j = 0; j < out.cols; j++)
            values[j] = (uint16_t)add(&f, multiply(&f, values[j], x[j]), coefficient);
    }
}
