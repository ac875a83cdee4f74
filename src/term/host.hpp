// The few services of Guile that the engine uses besides its values.
#pragma once

#include <atomic>
#include <compare>

#include "term/term.hpp"

namespace chrkanren {

// Raises a Scheme exception. `message` takes the directives of `simple-format`.
[[noreturn]] void raise_with(const char* message, Term irritants);
template <class... Irritants>
[[noreturn]] void raise_error(const char* message, Irritants... irritants) {
  raise_with(message, list(irritants...));
}

Term formatted(const char* message, Term arguments);

// A total order on terms that are not compound: numbers, strings, symbols, #f, #t, (), the rest.
std::weak_ordering compare_atoms(Term a, Term b);

// Remembers something about a Scheme value for as long as that value lives. Thread-safe.
template <class T>
class WeakCache {
 public:
  T* find(Term key) const {
    SCM table = table_.load();
    if (table == nullptr) return nullptr;
    SCM entry = scm_hashq_ref(table, key.scm(), SCM_BOOL_F);
    return scm_is_true(entry) ? static_cast<T*>(scm_to_pointer(entry)) : nullptr;
  }
  // `value` must not refer to `key`.
  void insert(Term key, T* value) {
    if (SCM none = nullptr; table_.load() == none) {
      table_.compare_exchange_strong(none, scm_make_weak_key_hash_table(SCM_UNDEFINED));
    }
    scm_hashq_set_x(table_.load(), key.scm(), scm_from_pointer(value, nullptr));
  }

 private:
  // Made on first use, so that a static cache needs no initialiser.
  std::atomic<SCM> table_ = nullptr;
};

// The value of a name in Guile's core module.
Term core_binding(const char* name);
// Whether `value` is the procedure that libguile, or the engine, defines under `name`. A program
// may have put another in its place, even in the core module.
bool is_primitive_named(Term value, const char* name);

}  // namespace chrkanren
