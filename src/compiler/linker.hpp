// Gives one query its links, and compiles the sites that no query has run yet.
#pragma once

#include "code/link.hpp"

namespace chrkanren {

class Linker {
 public:
  // A primitive may use this many registers after its arguments.
  static constexpr std::size_t spare_registers = 4;

  Linker(Extent& extent, Dialect dialect) : extent_(extent), dialect_(dialect) {}

  Dialect dialect() const { return dialect_; }

  // `key` identifies what is linked: a relation, a rule, or a goal's lowered form.
  Link* find(Term key) const {
    Link* const* link = links_.find(key);
    return link != nullptr ? *link : nullptr;
  }
  Link& link(Term key, const Site& site, Term externals);
  Link& link(Term key, Term lowered, Term externals);
  Link& link(const Operator& relation);

 private:
  Extent& extent_;
  Dialect dialect_;
  Table<Term, Link*> links_;
};

}  // namespace chrkanren
