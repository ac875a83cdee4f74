#include "tables/outline.hpp"

namespace chrkanren {
namespace {

// Looking further would give calls more outlines, and each needs an index.
constexpr std::size_t most_opened = 12;

// The parts of a row, in the order of their numbers.
class PartQueue {
 public:
  explicit PartQueue(Terms cells) : size_(std::min(cells.size(), most_parts)) {
    std::ranges::copy(cells.first(size_), parts_.begin());
  }

  std::size_t size() const { return size_; }
  Term operator[](std::size_t number) const { return parts_.at(number); }
  void open(Term compound) {
    for (std::size_t i = 0; i < compound.arity() && size_ < most_parts; ++i) {
      parts_.at(size_++) = compound.child(i);
    }
  }

 private:
  std::array<Term, most_parts> parts_;
  std::size_t size_;
};

// Whatever its variables come to be, no rule on `==` may take it.
bool may_open(const Extensions& extensions, Term term) {
  return term.is_pair() ? !extensions.reach_plain_data() : term.is_compound() && !extensions.any();
}

}  // namespace

Outline Outline::of(const Unifier& unifier, Terms arguments, Parts columns) {
  Outline outline;
  PartQueue parts(arguments);
  std::size_t opened = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i < arguments.size() && (columns & only_part(i)) == 0) continue;
    const Term part = unifier.substitution.resolve(parts[i]);
    if (part.known_ground() || part.shape() == Shape::atom) {
      if (is_structural(unifier.extensions, part)) outline.known |= only_part(i);
    } else if (opened < most_opened && may_open(unifier.extensions, part)) {
      ++opened;
      outline.opened |= only_part(i);
      parts.open(part);
    }
  }
  return outline;
}

// A row with other constructors gets some hash or other.
Hash Outline::hash(const Substitution& substitution, Terms cells) const {
  RowHash hash;
  PartQueue parts(cells);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if ((known & only_part(i)) != 0) hash.add_cell(substitution.resolve(parts[i]));
    if ((opened & only_part(i)) == 0) continue;
    const Term part = substitution.walk(parts[i]).term;
    if (!part.is_compound()) return 0;
    hash.add(part.constructor());
    parts.open(part);
  }
  return hash.value();
}

}  // namespace chrkanren
