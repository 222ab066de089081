/* The BCJR algorithm: the exact probability of each message bit, on any binary trellis. */
#include <math.h>

#include "kernels.h"

enum { CIRCULAR_RUN_UP = 256 };

typedef struct {
    size_t states, fan, steps, free_steps, k;
    const int32_t *origins, *inputs, *labels, *meanings; /* of each branch into each state */
    Array outputs;
    const float *odds; /* that each received bit is a one rather than a zero */
    double *gamma;
} Walk;

static void price(Walk w, size_t t) {
    for (size_t label = 0; label < w.outputs.rows; label++) {
        w.gamma[label] = 1;
        for (size_t j = 0; j < w.outputs.cols; j++) {
            double odds = w.odds[t * w.outputs.cols + j];
            w.gamma[label] *= (symbol_at(w.outputs, label, j) ? odds : 1) / (1 + odds);
        }
    }
}

/* One step forwards or backwards. With `alpha`, also adds each branch's probability to `tally`,
 * under the value of each of its message bits. */
static void step(Walk w, size_t t, bool forwards, const double *from, double *to,
                 const double *alpha, double *tally) {
    double total = 0;
    price(w, t);
    memset(to, 0, w.states * sizeof *to);
    for (size_t s = 0, b = 0; s < w.states; s++)
        for (size_t i = 0; i < w.fan; i++, b++) {
            if (t >= w.free_steps && w.inputs[b]) continue;
            size_t origin = (size_t)w.origins[b];
            double share = from[forwards ? origin : s] * w.gamma[w.labels[b]];
            to[forwards ? s : origin] += share;
            total += share;
            for (size_t j = 0; alpha && j < w.k; j++)
                tally[2 * j + (w.meanings[b] >> (w.k - 1 - j) & 1)] += alpha[origin] * share;
        }
    for (size_t s = 0; s < w.states; s++) to[s] = total > 0 ? to[s] / total : 1;
}

/* The distribution of the state at one end of the frame. A circle's comes from going round it. */
static void boundary(Walk w, bool forwards, bool known, bool circular, double *metrics,
                     double *spare) {
    for (size_t s = 0; s < w.states; s++) metrics[s] = !known || !s;
    for (size_t left = circular ? CIRCULAR_RUN_UP : 0; left; left--) {
        size_t t = (left - 1) % w.steps;
        step(w, forwards ? w.steps - 1 - t : t, forwards, metrics, spare, NULL, NULL);
        memcpy(metrics, spare, w.states * sizeof *spare);
    }
}

void kernel_bcjr(Call *call) {
    Array origins = take(call, I32 | DENSE), inputs = take(call, I32 | DENSE);
    Array labels = take(call, I32 | DENSE), outputs = take(call, U16),
          meanings = take(call, I32 | DENSE);
    size_t k = take_int(call, 1, 16);
    bool zero_tail = take_int(call, 0, 1), circular = take_int(call, 0, 1);
    Array odds = take(call, F32), out = take(call, F32 | WRITABLE);
    REQUIRE(call, origins.rows && same_shape(origins, inputs) && same_shape(origins, labels));
    REQUIRE(call, same_shape(origins, meanings) && outputs.cols && odds.rows == out.rows);
    REQUIRE(call, all_below(origins, origins.rows) && all_below(labels, outputs.rows));
    size_t states = origins.rows, steps = odds.cols / outputs.cols;
    REQUIRE(call, steps && out.cols % k == 0 && out.cols / k <= steps);
    Walk w = {states,      origins.cols, steps,         out.cols / k, k,    origins.data,
              inputs.data, labels.data,  meanings.data, outputs,      NULL, NULL};
    w.gamma = scratch(call, outputs.rows, sizeof *w.gamma);
    double *alphas = scratch(call, steps + 3, states * sizeof *alphas);

    for (size_t row = 0; !call->error && row < odds.rows; row++) {
        double *beta = alphas + (steps + 1) * states, *spare = beta + states;
        w.odds = row_of(odds, row);
        boundary(w, true, !circular, circular, alphas, spare);
        for (size_t t = 0; t < steps && !stopped(); t++)
            step(w, t, true, alphas + t * states, alphas + (t + 1) * states, NULL, NULL);
        boundary(w, false, zero_tail, circular, beta, spare);
        for (size_t t = steps; t-- && !stopped();) {
            double tally[32] = {0};
            step(w, t, false, beta, spare, alphas + t * states, tally);
            memcpy(beta, spare, states * sizeof *spare);
            for (size_t j = 0; t < w.free_steps && j < k; j++)
                ((float *)row_of(out, row))[t * k + j] =
                    (float)log((tally[2 * j] + 1e-300) / (tally[2 * j + 1] + 1e-300));
        }
    }
}
