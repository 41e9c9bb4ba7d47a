/* C11's atomics on top of Relacy's, so that it can run the library's own headers. Every ordering in
 * the function named by `weakened_function` becomes relaxed. */
#ifndef ABEL_TESTS_MODELS_RELACY_STDATOMIC_H
#define ABEL_TESTS_MODELS_RELACY_STDATOMIC_H

#include <cstdint>
#include <cstring>
#include <relacy/relacy.hpp>

extern const char *weakened_function;

/* Like a zeroed C struct's, it starts at zero. */
template <typename T> struct zeroed_atomic : rl::atomic<T> {
  zeroed_atomic() { this->store(T(), rl::mo_relaxed, $); }
};

#define _Atomic(T) zeroed_atomic<T> /* NOLINT(bugprone-reserved-identifier,cert-*) */
using atomic_bool = zeroed_atomic<bool>;
using atomic_uint = zeroed_atomic<unsigned>;
using atomic_int_least64_t = zeroed_atomic<int64_t>;
using atomic_uint_least64_t = zeroed_atomic<uint64_t>;

#undef memory_order_relaxed
#undef memory_order_acquire
#undef memory_order_release
#undef memory_order_acq_rel
#define ORDER(given) (std::strcmp(__func__, weakened_function) == 0 ? rl::mo_relaxed : (given))
#define memory_order_relaxed rl::mo_relaxed
#define memory_order_acquire ORDER(rl::mo_acquire)
#define memory_order_release ORDER(rl::mo_release)
#define memory_order_acq_rel ORDER(rl::mo_acq_rel)

#define atomic_load_explicit(object, order) (object)->load(order, $)
#define atomic_store_explicit(object, value, order) (object)->store(value, order, $)
#define atomic_exchange_explicit(object, value, order) (object)->exchange(value, order, $)
#define atomic_fetch_add_explicit(object, value, order) (object)->fetch_add(value, order, $)
#define atomic_fetch_sub_explicit(object, value, order) (object)->fetch_sub(value, order, $)
#define atomic_fetch_and_explicit(object, value, order) (object)->fetch_and(value, order, $)
#define atomic_compare_exchange_weak_explicit(object, expected, value, order, on_failure)          \
  (object)->compare_exchange_weak(*(expected), value, order, $, on_failure, $)

#endif
