/* Choosing between a kernel's portable form and its vector form. */
#pragma once

#if defined(__x86_64__) || defined(__aarch64__)
#define HAVE_VECTOR 1
#define PICK(call, portable, vectorized) ((call)->vector ? (vectorized) : (portable))
#else
#define HAVE_VECTOR 0
#define PICK(call, portable, vectorized) (portable)
#endif

/* For an INLINE loop that the compiler vectorizes unaided: compiles it once for each instruction
 * set, as name_portable and name_vector. Needs simd.h. */
#if HAVE_VECTOR
#define BOTH_FORMS(type, name, parameters, statement)                                              \
    static type name##_portable parameters { statement; }                                          \
    VECTOR static type name##_vector parameters { statement; }
#else
#define BOTH_FORMS(type, name, parameters, statement)                                              \
    static type name##_portable parameters { statement; }
#endif
