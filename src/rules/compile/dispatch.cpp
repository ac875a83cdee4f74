#include "rules/compile/dispatch.hpp"
#include "limits/stack.hpp"

namespace chrkanren {
namespace {

// Fewer occurrences than this are quicker to try in turn.
constexpr std::size_t fewest_cases = 4;
constexpr std::size_t deepest_path = 4;

// Never zero, and equal for terms that agree at the top.
Word symbol_of(Term term) {
  return hash_of(term.is_compound() ? term.constructor() : atom_code(term)) | 1U;
}

// Offers `visit` the path and symbol of everything that a head requires near its top.
template <class Visitor>
void for_each_requirement(const Form& form, Path& path, Visitor& visit) {
  require_stack();
  if (form.kind == Form::Kind::slot || path.size() > deepest_path) return;
  if (!path.empty()) visit(path, symbol_of(form.datum));
  const bool is_constant = form.kind == Form::Kind::quote && form.datum.is_compound();
  const std::size_t arity = is_constant ? form.datum.arity() : form.parts.size();
  for (std::uint32_t i = 0; i < arity; ++i) {
    path.push_back(i);
    const Form child{Form::Kind::quote, {}, is_constant ? form.datum.child(i) : Term(), {}, {}};
    for_each_requirement(is_constant ? child : form.part(i), path, visit);
    path.pop_back();
  }
}

template <class Visitor>
void for_each_requirement(const Occurrence& occurrence, Visitor visit) {
  Path path;
  for_each_requirement(*occurrence.head().form, path, visit);
}

// The path at which the heads require the most different things.
Path best_path(std::span<const Occurrence* const> occurrences) {
  Table<Word, Table<Word, bool>> symbols_by_path;
  Path best;
  std::size_t most = fewest_cases - 1;
  for (const Occurrence* occurrence : occurrences) {
    for_each_requirement(*occurrence, [&](const Path& path, Word symbol) {
      Hash name = 0;
      for (const std::uint32_t child : path) name = mix(name, child);
      Table<Word, bool>& symbols = symbols_by_path[name | 1U];
      symbols[symbol] = true;
      if (symbols.size() <= most) return;
      most = symbols.size();
      best = path;
    });
  }
  return best;
}

// What a head has at a path: a term with the right top, or nothing if it takes anything there.
struct Requirement {
  Term example;
  bool may_change = false;

  Word symbol() const { return example ? symbol_of(example) : 0; }
};

Requirement requirement_at(const Form& head, const Path& path) {
  const Form* form = &head;
  auto step = path.begin();
  for (; step != path.end() && *step < form->parts.size(); ++step) form = form->parts[*step];
  if (form->kind == Form::Kind::slot) return {};
  const bool is_inside_constant = step != path.end();
  Term term = form->datum;
  for (; step != path.end(); ++step) {
    if (!term.is_compound() || *step >= term.arity()) return {};
    term = term.child(*step);
  }
  return {term, is_inside_constant || (!term.is_compound() && !is_immutable(term))};
}

}  // namespace

Dispatch::Dispatch(std::span<const Occurrence* const> occurrences, bool optimize) {
  if (optimize && occurrences.size() >= fewest_cases) path_ = best_path(occurrences);
  links_.resize(occurrences.size());
  for (auto ordinal = static_cast<Ordinal>(occurrences.size()); ordinal-- > 0;) {
    const Form& head = *occurrences[ordinal]->head().form;
    const Requirement required = path_.empty() ? Requirement{} : requirement_at(head, path_);
    const bool is_new = required.example && first_by_symbol_.find(required.symbol()) == nullptr;
    Ordinal& first = required.example ? first_by_symbol_[required.symbol()] : first_general_;
    links_[ordinal] = {is_new ? Candidates::none : first, first_general_};
    first = ordinal;
    if (required.may_change) assumptions_.push_back({&head, required.symbol()});
  }
}

bool Dispatch::is_current() const {
  return std::ranges::all_of(assumptions_, [this](const Assumption& assumed) {
    return requirement_at(*assumed.head, path_).symbol() == assumed.symbol;
  });
}

Ordinal Dispatch::specific(const Substitution& substitution, Terms arguments,
                           Vec<Term>* blockers) const {
  const Term term = follow(substitution, arguments, path_).term;
  if (!term) return Candidates::none;
  if (term.is_variable()) {
    if (blockers != nullptr) blockers->push_back(term);
    return Candidates::none;
  }
  const Ordinal* found = first_by_symbol_.find(symbol_of(term));
  return found != nullptr ? *found : Candidates::none;
}

}  // namespace chrkanren
