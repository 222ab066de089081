/* Viterbi decoding of binary codes with one input and up to four outputs, on 8-bit metrics.
 *
 * A state is the last inputs, newest lowest, so states i and i + half both lead to 2i and 2i + 1.
 * A branch costs the sum of the soft magnitudes that it contradicts. Metrics saturate, which only
 * befalls paths that are hopeless anyway. A code with fewer than 64 states runs as one with 64
 * whose oldest taps are zero, which fills the vectors. */
#include "kernels.h"
#include "simd.h"
#include "viterbi.h"

enum { MAX_OUTPUTS = 4, RENORMALIZE = 8, SATURATED = 255 };

typedef struct {
    Viterbi base;
    size_t n, half;
    const uint8_t *labels; /* four rows: the outputs from i and i + half on input 0, then on 1 */
    Array soft, inputs;
    size_t row;
    uint8_t *metrics, *spare;
    uint64_t removed; /* from every metric, by renormalizing */
} Binary;

static void start(Viterbi *base, size_t row, int64_t state) {
    Binary *v = (Binary *)base;
    v->row = row;
    v->removed = 0;
    for (size_t s = 0; s < 2 * v->half; s++)
        v->metrics[s] =
            state == ANY_STATE || (s & (base->states - 1)) == (size_t)state ? 0 : SATURATED;
}

/* Of the padded states that stand for a true one, the cheapest. */
static size_t padded_state(const Binary *v, size_t state) {
    size_t best = state;
    for (size_t s = state; s < 2 * v->half; s += v->base.states)
        if (v->metrics[s] < v->metrics[best]) best = s;
    return best;
}

static uint64_t cost(const Viterbi *base, size_t state) {
    const Binary *v = (const Binary *)base;
    return v->removed + v->metrics[padded_state(v, state)];
}

/* A step's decisions are one bit a state, set if the survivor came from the upper half: first
 * those of the even states, then of the odd. That is the state's number rotated right. */
static size_t trace(Viterbi *base, size_t first, size_t count, const uint8_t *decisions,
                    size_t state) {
    Binary *v = (Binary *)base;
    uint8_t *inputs = (uint8_t *)row_of(v->inputs, v->row) + first;
    size_t half = v->half, size = base->step_bytes;
    state = padded_state(v, state);
    size_t place = state / 2 + state % 2 * half;
    if (half == 32)
        for (size_t t = count; t--;) {
            inputs[t] = (uint8_t)(place >> 5);
            size_t upper = load64(decisions + 8 * t) >> place & 1;
            place = ((place >> 1 & 15) | (place & 1) << 5) | upper << 4;
        }
    else
        for (size_t t = count; t--;) {
            inputs[t] = place >= half;
            size_t upper = decisions[size * t + place / 8] >> place % 8 & 1;
            place = (place & (half - 1)) / 2 + place % 2 * half + upper * (half / 2);
        }
    return (2 * (place & (half - 1)) + (place >= half)) & (base->states - 1);
}

INLINE uint8_t saturate(unsigned sum) { return (uint8_t)MIN(sum, SATURATED); }

static void advance_portable(Viterbi *base, size_t first, size_t count, uint8_t *decisions) {
    Binary *v = (Binary *)base;
    const int8_t *soft = (int8_t *)row_of(v->soft, v->row) + first * v->n;
    size_t half = v->half;
    for (size_t t = first; t < first + count; t++, soft += v->n, decisions += base->step_bytes) {
        uint8_t costs[1 << MAX_OUTPUTS], *old = v->metrics, *next = v->spare;
        for (size_t label = 0; label < (size_t)1 << v->n; label++) {
            unsigned sum = 0;
            for (size_t j = 0; j < v->n; j++) {
                int8_t against = (int8_t)(label >> j & 1 ? soft[j] : -soft[j]);
                sum += (unsigned)MAX(against, 0);
            }
            costs[label] = saturate(sum);
        }
        for (size_t input = 0; input < 2; input++) {
            const uint8_t *labels = v->labels + 2 * input * half;
            for (size_t group = 0; group < half; group += 8) {
                unsigned bits = 0;
                for (size_t i = group; i < group + 8; i++) {
                    uint8_t lower = saturate(old[i] + costs[labels[i]]);
                    uint8_t upper = saturate(old[i + half] + costs[labels[i + half]]);
                    next[2 * i + input] = MIN(lower, upper);
                    bits |= (unsigned)(upper < lower) << (i - group);
                }
                decisions[(input * half + group) / 8] = (uint8_t)bits;
            }
        }
        v->metrics = next;
        v->spare = old;
        if (t % RENORMALIZE) continue;
        uint8_t least = SATURATED;
        for (size_t s = 0; s < 2 * half; s++) least = MIN(least, next[s]);
        for (size_t s = 0; s < 2 * half; s++) next[s] -= least;
        v->removed += least;
    }
}

#if HAVE_VECTOR
/* Row j: 1 for the labels whose output j is a one, and -1 for the others. */
static const int8_t SIGNS[MAX_OUTPUTS][16] = {
    {-1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1},
    {-1, -1, 1, 1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1, 1, 1},
    {-1, -1, -1, -1, 1, 1, 1, 1, -1, -1, -1, -1, 1, 1, 1, 1},
    {-1, -1, -1, -1, -1, -1, -1, -1, 1, 1, 1, 1, 1, 1, 1, 1},
};

VECTOR INLINE vec branch_costs(const int8_t *soft, size_t n) {
    vec costs = v_splat(0);
    for (size_t j = 0; j < n; j++) {
        vec against =
            v_max_i8(v_signed_i8(v_splat((uint8_t)soft[j]), v_table(SIGNS[j])), v_splat(0));
        costs = j ? v_add_u8(costs, against) : against;
    }
    return costs;
}

/* Add, compare and select for 32 butterflies. */
VECTOR INLINE void butterflies(vec lower, vec upper, vec costs, const vec labels[4], vec next[2],
                               uint8_t *decisions, size_t half) {
    vec best[2];
    for (size_t input = 0; input < 2; input++) {
        vec from_lower = v_add_u8(lower, v_lookup(costs, labels[2 * input]));
        vec from_upper = v_add_u8(upper, v_lookup(costs, labels[2 * input + 1]));
        best[input] = v_min_u8(from_lower, from_upper);
        uint32_t bits = ~v_mask(v_equal(best[input], from_lower));
        memcpy(decisions + input * half / 8, &bits, sizeof bits);
    }
    v_interleave(best[0], best[1], &next[0], &next[1]);
}

/* Sixty-four states never leave their two registers. */
VECTOR INLINE void advance_64(Binary *v, size_t n, size_t first, size_t count, uint8_t *decisions) {
    const int8_t *soft = (int8_t *)row_of(v->soft, v->row) + first * n;
    vec labels[4], metrics[2] = {v_load(v->metrics), v_load(v->metrics + LANES)};
    uint64_t removed = 0;
    for (size_t i = 0; i < 4; i++) labels[i] = v_load(v->labels + LANES * i);
    for (size_t t = first; t < first + count; t++, soft += n, decisions += 8) {
        butterflies(metrics[0], metrics[1], branch_costs(soft, n), labels, metrics, decisions,
                    LANES);
        if (t % RENORMALIZE) continue;
        vec least = v_least_u8(v_min_u8(metrics[0], metrics[1]));
        for (size_t i = 0; i < 2; i++) metrics[i] = v_sub_u8(metrics[i], least);
        removed += v_first64(least) & 255;
    }
    for (size_t i = 0; i < 2; i++) v_store(v->metrics + LANES * i, metrics[i]);
    v->removed += removed;
}

VECTOR INLINE void advance_many(Binary *v, size_t first, size_t count, uint8_t *decisions) {
    size_t half = v->half, n = v->n;
    const int8_t *soft = (int8_t *)row_of(v->soft, v->row) + first * n;
    const uint8_t *rows = v->labels;
    uint8_t *old = v->spare, *now = v->metrics;
    for (size_t t = first; t < first + count; t++, soft += n, decisions += half / 4) {
        uint8_t *spare = old;
        old = now;
        now = spare;
        vec costs = branch_costs(soft, n), least = v_splat(SATURATED), labels[4], next[2];
        for (size_t i = 0; i < half; i += LANES) {
            for (size_t j = 0; j < 4; j++) labels[j] = v_load(rows + j * half + i);
            butterflies(v_load(old + i), v_load(old + half + i), costs, labels, next,
                        decisions + i / 8, half);
            for (size_t j = 0; j < 2; j++) v_store(now + 2 * i + LANES * j, next[j]);
        }
        if (t % RENORMALIZE) continue;
        for (size_t i = 0; i < 2 * half; i += LANES) least = v_min_u8(least, v_load(now + i));
        least = v_least_u8(least);
        for (size_t i = 0; i < 2 * half; i += LANES)
            v_store(now + i, v_sub_u8(v_load(now + i), least));
        v->removed += v_first64(least) & 255;
    }
    v->metrics = now;
    v->spare = old;
}

VECTOR static void advance_vector(Viterbi *base, size_t first, size_t count, uint8_t *decisions) {
    Binary *v = (Binary *)base;
    if (v->half > LANES)
        advance_many(v, first, count, decisions);
    else if (v->n == 2)
        advance_64(v, 2, first, count, decisions);
    else if (v->n == 3)
        advance_64(v, 3, first, count, decisions);
    else
        advance_64(v, v->n, first, count, decisions);
}
#endif

void kernel_viterbi_binary(Call *call) {
    Binary v = {.base = {.start = start, .cost = cost, .trace = trace}};
    Array labels = take(call, U8 | DENSE);
    size_t states = v.base.states = take_int(call, 1, 1 << 24);
    v.n = take_int(call, 1, MAX_OUTPUTS);
    take_termination(call, &v.base);
    v.soft = take(call, I8);
    v.inputs = take(call, U8 | WRITABLE);
    v.half = labels.cols;
    REQUIRE(call, labels.rows == 4 && all_below(labels, (size_t)1 << v.n));
    REQUIRE(call, !(states & (states - 1)) && 2 * v.half == MAX(states, 2 * LANES));
    REQUIRE(call, v.soft.rows == v.inputs.rows && v.soft.cols == v.inputs.cols * v.n);
    v.labels = labels.data;
    v.metrics = scratch(call, v.half, 2);
    v.spare = scratch(call, v.half, 2);
    v.base.steps = v.inputs.cols;
    v.base.step_bytes = v.half / 4;
    v.base.advance = PICK(call, advance_portable, advance_vector);
    decode_frames(call, &v.base, v.soft.rows);
}
