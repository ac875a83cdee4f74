// Turns the state of a finished branch into an answer.
#pragma once

#include "answer/residue.hpp"
#include "machine/branch.hpp"

namespace chrkanren {

enum class Format : std::uint8_t {
  paper,      // ((value ...) constraint ...), one constraint to an entry, all sorted
  minikanren  // a value alone, or followed by faster-miniKanren's groups and then the user's
};

// Whether a stored constraint appears as its definition says, or as a plain call.
enum class Showing : std::uint8_t { as_defined, as_stored };

// The symbol `_.number`.
Term variable_name(std::size_t number);

class Reifier {
 public:
  Reifier(Extent& extent, Format format, Showing showing = Showing::as_defined)
      : extent_(extent), format_(format), showing_(showing) {}

  Term answer(Branch& branch, Term query_values);

 private:
  struct Groups {
    Vec<Term> disequalities;  // each a list of (left right)
    Vec<Term> types;          // each (label variable)
    Vec<Term> absences;       // each (part variable)
    Vec<Term> users;
  };

  Term answer_in_full(Branch& branch, Term query_values);
  void name_variables(Term term);
  bool name_restricting_variables(Branch& branch, std::span<const Disequality> doubtful);
  Term named(Term term) const { return naming_.copy(term); }
  Term shown(Branch& branch, const Constraint& constraint);
  Term named_disequality(const Disequality& disequality) const;
  static Term in_paper_format(Term values, const Groups& groups);
  static Term in_minikanren_format(Term values, Groups groups);

  Extent& extent_;
  Format format_;
  Showing showing_;
  Vec<Term> names_;
  // The answer's state, with each variable that has been named bound to its name.
  Substitution naming_;
  Vec<Term> variables_;
};

}  // namespace chrkanren
