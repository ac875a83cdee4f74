#include "state/survey.hpp"

namespace chrkanren {

// One traversal, children first.
class Surveyor::Pass {
 public:
  Pass(Surveyor& memory, const Substitution& substitution, Term unwanted)
      : memory_(memory),
        path_(memory.path_),
        parts_(memory.parts_),
        substitution_(substitution),
        unwanted_(unwanted) {}

  Survey run(Term whole) {
    path_.clear();
    parts_.clear();
    if (!enter(whole)) return {};
    while (!path_.empty()) {
      const Frame frame = path_.back();
      const std::size_t done = parts_.size() - frame.first_part;
      if (done == (frame.term.is_pair() ? 2 : frame.term.arity())) {
        leave(frame);
      } else if (!enter(frame.term.child(done))) {
        return {};
      }
    }
    return parts_.back();
  }

 private:
  bool enter(Term source) {
    const Term term = substitution_.walk(source).term;
    if (term.is_variable()) {
      term.variable().note_surveyed();
      parts_.push_back({{term, Ages::of(term.variable())}, 0, false});
      return term != unwanted_;
    }
    if (term.known_ground() || !term.is_compound() || memory_.literals_.contains(term)) {
      deliver(source, {{term.as_ground()}});
    } else if (const Landmark* known = memory_.landmarks_.find(term); is_usable(known)) {
      deliver(source, {*known, 0, false});
    } else if (visits_.first(term)) {
      path_.push_back({source, term, parts_.size()});
    } else {
      deliver(source, finished_[term]);
    }
    return true;
  }

  bool is_usable(const Landmark* landmark) const {
    if (landmark == nullptr) return false;
    const bool may_hide_unwanted = unwanted_ && unwanted_.variable().is_surveyed() &&
                                   landmark->ages.overlaps(Ages::of(unwanted_.variable()));
    return !may_hide_unwanted &&
           landmark->moment->still_holds(substitution_.journal(), landmark->ages);
  }

  void leave(const Frame& frame) {
    Part whole = assemble(frame.term, std::span(parts_).subspan(frame.first_part));
    if (whole.is_literal) {
      memory_.literals_.insert(frame.term);
      whole.cost = 0;
    } else if (whole.cost >= Landmarks<Landmark>::spacing) {
      if (moment_ == nullptr) moment_ = substitution_.note_moment();
      memory_.landmarks_.insert(frame.term, {whole, moment_}, whole.cost);
      whole.cost = 0;
    }
    if (visits_.is_remembering()) finished_[frame.term] = whole;
    path_.pop_back();
    parts_.resize(frame.first_part);
    deliver(frame.source, whole);
  }

  static Part assemble(Term term, std::span<const Part> children) {
    Part whole{{term}, Landmarks<Landmark>::cost_of(term)};
    bool is_changed = false;
    for (std::size_t i = 0; i < children.size(); ++i) {
      whole.ages = whole.ages.with(children[i].ages);
      whole.cost += children[i].cost;
      whole.is_literal = whole.is_literal && children[i].is_literal;
      is_changed = is_changed || children[i].resolved != term.child(i);
    }
    if (is_changed) {
      Stack<Term, 8> values;
      for (const Part& child : children) values.push(child.resolved);
      whole.resolved = term.with_children(values.items());
    } else if (whole.ages.empty()) {
      whole.resolved = term.as_ground();
    }
    return whole;
  }

  void deliver(Term source, Part part) {
    if (source.is_variable()) {
      part.is_literal = false;
      if (part.ages.empty()) substitution_.compress(source.variable(), part.resolved);
    }
    parts_.push_back(part);
  }

  Surveyor& memory_;
  Vec<Frame>& path_;
  Vec<Part>& parts_;
  const Substitution& substitution_;
  Term unwanted_;
  const Journal* moment_ = nullptr;
  Visits visits_;
  Table<Term, Part> finished_;
};

Survey Surveyor::survey(const Substitution& substitution, Term term, Term unwanted) {
  Surveyor* own = nullptr;
  Extent* extent = Extent::current();
  Surveyor*& memory = extent != nullptr ? extent->surveyor() : own;
  if (memory == nullptr) memory = make<Surveyor>();
  memory->landmarks_.begin_traversal();
  memory->literals_.refresh();
  return Pass(*memory, substitution, unwanted).run(term);
}

}  // namespace chrkanren
