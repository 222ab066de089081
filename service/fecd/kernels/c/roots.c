/* The roots of an error locator: by trying every position, or only the few that can be roots. */
#include "alternant.h"

enum { STRIP = 256, MAX_AFFINE = 16 };

/* Chien's search, a strip of positions at a time so that their products overlap. */
static size_t search(const Alternant *code, const uint16_t *polynomial, size_t degree,
                     int32_t *positions, uint16_t *values) {
    const Field *f = &code->field;
    size_t found = 0;
    for (size_t first = 0; first < code->n && found < degree; first += STRIP) {
        size_t count = MIN(STRIP, code->n - first);
        const uint16_t *x = code->locators + first;
        memset(values, 0, count * sizeof *values);
        for (size_t i = degree + 1; i--;)
            for (size_t j = 0; j < count; j++)
                values[j] = (uint16_t)add(f, multiply(f, values[j], x[j]), polynomial[i]);
        for (size_t j = 0; j < count && found < degree; j++)
            if (!values[j]) positions[found++] = (int32_t)(first + j);
    }
    return found;
}

/* Squares a residue modulo the polynomial; `square` has room for 2 * degree coefficients. */
static void square_modulo(const Field *f, const uint16_t *polynomial, size_t degree,
                          uint16_t *square) {
    for (size_t i = degree; i--;) {
        square[2 * i + 1] = 0;
        square[2 * i] = (uint16_t)multiply(f, square[i], square[i]);
    }
    for (size_t i = 2 * degree - 1; i-- > degree;)
        add_scaled(f, square + i - degree, polynomial, square[i], degree);
}

/* Finds a multiple of the polynomial of the form a[0] + a[1] x + a[2] x^2 + a[3] x^4 + ..., as
 * the first dependency among the residues of those powers. Returns the number of terms. */
static size_t affine_multiple(const Field *f, const uint16_t *polynomial, size_t degree,
                              uint16_t *a, uint16_t *matrix) {
    size_t cols = degree + 1;
    uint16_t power[2 * MAX_AFFINE] = {0, 1};
    int32_t pivots[MAX_AFFINE];
    for (size_t j = 1; j < cols; j++) {
        for (size_t i = 0; i < degree; i++) matrix[i * cols + j] = power[i];
        if (j < degree) square_modulo(f, polynomial, degree, power);
    }
    for (size_t i = 0; i < degree; i++) matrix[i * cols] = i == 0;

    size_t rank = reduce_rows(f, matrix, degree, cols, cols, pivots), dependent = 0;
    while (dependent < rank && (size_t)pivots[dependent] == dependent) dependent++;
    for (size_t i = 0; i < dependent; i++) a[i] = matrix[i * cols + dependent];
    a[dependent] = 1;
    return dependent + 1;
}

/* Solves a[1] x + a[2] x^2 + a[3] x^4 + ... = a[0], which is linear over GF(2). The solutions
 * are `*solution` plus the span of `basis`. Returns their dimension, or -1 if there are none. */
static int solve_affine(const Field *f, const uint16_t *a, size_t terms, unsigned *solution,
                        unsigned *basis) {
    uint32_t reduced[16]; /* an image in the low half, and its argument in the high half */
    int rank = 0, dimension = 0;
    for (unsigned bit = 1;; bit *= 2) {
        bool last = bit >= f->q;
        uint32_t row = last ? a[0] : bit << 16;
        for (unsigned i = 1, x = bit; !last && i < terms; i++, x = multiply(f, x, x))
            row ^= multiply(f, a[i], x);
        for (int i = 0; i < rank; i++) row ^= row & reduced[i] & -reduced[i] ? reduced[i] : 0;
        if (last) {
            *solution = row >> 16;
            return row & 0xffff ? -1 : dimension;
        }
        if (row & 0xffff)
            reduced[rank++] = row;
        else
            basis[dimension++] = row >> 16;
    }
}

/* The method of Berlekamp, Rumsey and Solomon: an affine multiple of the polynomial has at most
 * 2^(degree-1) roots, which are found by linear algebra and hold those of the polynomial. */
static size_t sift(const Alternant *code, const uint16_t *polynomial, size_t degree,
                   int32_t *positions, uint16_t *work) {
    const Field *f = &code->field;
    uint16_t a[MAX_AFFINE + 1], *candidates = work, *values = work + STRIP;
    unsigned x, basis[17] = {0};
    size_t terms = affine_multiple(f, polynomial, degree, a, work), found = 0;
    int dimension = solve_affine(f, a, terms, &x, basis);
    size_t total = dimension < 0 ? 0 : (size_t)1 << dimension;

    for (size_t visited = 0; visited < total && found < degree;) {
        size_t count = 0;
        while (visited < total && count < STRIP) {
            candidates[count] = (uint16_t)x;
            values[count] = 1;
            count += code->places[x] != 0;
            x ^= basis[__builtin_ctzll(++visited)]; /* a Gray code */
        }
        for (size_t i = degree; i--;)
            for (size_t j = 0; j < count; j++)
                values[j] = (uint16_t)(multiply(f, values[j], candidates[j]) ^ polynomial[i]);
        for (size_t j = 0; j < count && found < degree; j++)
            if (!values[j]) positions[found++] = code->places[candidates[j]] - 1;
    }
    return found;
}

size_t find_roots(const Alternant *code, const uint16_t *polynomial, size_t degree,
                  int32_t *positions, uint16_t *work) {
    if (degree == 1) {
        positions[0] = code->places[negate(&code->field, polynomial[0])] - 1;
        return positions[0] >= 0;
    }
    bool few = code->field.p == 2 && 2 <= degree && degree <= MAX_AFFINE &&
               ((size_t)1 << degree) + degree * degree <= code->n;
    return (few ? sift : search)(code, polynomial, degree, positions, work);
}
