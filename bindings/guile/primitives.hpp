// Defining the procedures of (chrkanren engine).
#pragma once

#include <libguile.h>

#include "term/term.hpp"

namespace chrkanren::guile {

template <class... Arguments>
Term define(const char* name, SCM (*function)(Arguments...)) {
  SCM procedure =
      scm_c_define_gsubr(name, sizeof...(Arguments), 0, 0, reinterpret_cast<scm_t_subr>(function));
  scm_c_export(name, nullptr);
  return Term(procedure);
}

inline void export_value(Term name, Term value) {
  scm_define(name.scm(), value.scm());
  scm_module_export(scm_current_module(), list(name).scm());
}

template <class T>
SCM wrap(const T* object) {
  return Term::object(object).scm();
}

template <class T>
T& unwrap(SCM value, const char* expected) {
  T* object = Term(value).as<T>();
  if (object == nullptr) scm_wrong_type_arg_msg("chrkanren", 0, value, expected);
  return *object;
}

inline scm_t_bits smob_type(Tag tag) { return static_cast<scm_t_bits>(tag); }

void define_attribute_primitives();
void define_domain_primitives();
void define_goal_primitives();
void define_rule_primitives();
void define_reflection_primitives();
void define_query_primitives();
void define_limit_primitives();
void define_store_primitives();
void define_table_primitives();
void define_report_primitives();

}  // namespace chrkanren::guile
