// Sets of integers as Scheme sees them.
#include "domains/domain.hpp"
#include "primitives.hpp"

namespace chrkanren::guile {
namespace {

// Defines `name` as `Function`, which gives nothing unless its arguments are as `expected`.
template <auto Function, class... Arguments>
void define_checked(const char* name, const char* expected) {
  static const char* const who = name;
  static const char* const what = expected;
  define(
      name, +[](Arguments... arguments) {
        const Term result = Function(Term(arguments)...);
        if (result) return result.scm();
        const Term given = list(Term(arguments)...);
        scm_error(scm_arg_type_key, who, "expected ~A, got ~S",
                  list(Term::string(what), sizeof...(arguments) == 1 ? given.car() : given).scm(),
                  given.scm());
      });
}

}  // namespace

void define_domain_primitives() {
  domains::initialize();
  define_checked<domains::is_domain, SCM>("domain?", "anything");
  define_checked<domains::interval, SCM, SCM>("interval", "two exact integers or infinities");
  define_checked<domains::union_all, SCM>("domain-union-all", "a list of domains");
  define_checked<domains::min, SCM>("domain-min", "a domain");
  define_checked<domains::max, SCM>("domain-max", "a domain");
  define_checked<domains::size, SCM>("domain-size", "a domain");
  define_checked<domains::contains, SCM, SCM>("domain-member?", "a domain and a value");
  define_checked<domains::intervals, SCM>("domain-intervals", "a domain");
  define_checked<domains::intersection, SCM, SCM>("domain-intersection", "two domains");
  define_checked<domains::remove, SCM, SCM>("domain-remove", "two domains");
  define_checked<domains::from, SCM, SCM>("domain-from", "a domain and a bound");
  define_checked<domains::up_to, SCM, SCM>("domain-up-to", "a domain and a bound");
  define_checked<domains::shift, SCM, SCM>("domain-shift", "a domain and an exact integer");
  define_checked<domains::negate, SCM>("domain-negate", "a domain");
  define_checked<domains::change, SCM, SCM>("domain-change", "two domains");
}

}  // namespace chrkanren::guile
