#include "tables/facts.hpp"

#include "rules/compile/program.hpp"
#include "state/extent.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

// Up to this many rows for a call are quicker to try than to index by the parts of their cells.
constexpr std::size_t few_rows = 8;
constexpr std::size_t most_deep_indexes = 32;

// Lets a limit or an interrupt stop a loop over the rows.
void poll_at(std::size_t number) {
  if ((number + 1) % Meter::poll_interval == 0) Meter::poll(0);
}

}  // namespace

struct Facts::Index {
  Outline outline;
  HashIndex first_rows{};
  std::vector<Row, Pointerless<Row>> following{};
  const Index* next = nullptr;

  Cursor find(Hash hash) const {
    return {first_rows.find(hash, [](Row) { return true; }), this};
  }
};

Facts::Facts(Term name, std::size_t width, Term rows) : width_(width) {
  const std::optional<std::size_t> height = length_of(rows);
  if (!height) raise_error("the rows of ~a must be a list, not ~s", name, rows);
  height_ = *height;
  cells_.reserve(height_ * width);
  for (std::size_t number = 0; number < height_ && rows.is_pair(); ++number, rows = rows.cdr()) {
    poll_at(number);
    Term row = rows.car();
    if (length_of(row) != width) {
      raise_error("each row of ~a must be a list of ~a, but one is ~s", name,
                  Term::fixnum(static_cast<Fixnum>(width)), row);
    }
    for (std::size_t i = 0; i < width; ++i, row = row.cdr()) add_cell(row.car(), i);
  }
}

void Facts::add_cell(Term cell, std::size_t column) {
  if (cell.is_unique()) return cells_.push_back(cell.as_ground());
  cells_.push_back(noting_groundness(cell));
  if (!cells_.back().known_ground()) ground_columns_ &= ~only_part(column);
}

Facts::Cursor Facts::look_up(const Unifier& unifier, const Program& program, Terms arguments) {
  if (height_ == 0) return {Row::none, nullptr};
  const Parts usable = program.uses(Technique::fact_indexes) ? structural_columns(program) : 0;
  Parts known = 0;
  bool is_partly_known = false;
  RowHash hash;
  for (std::size_t i = 0; i < width_; ++i) {
    if ((usable & only_part(i)) == 0) continue;
    if (arguments[i].is_variable()) continue;
    const Term value = unifier.substitution.resolve(arguments[i]);
    if (!value.known_ground() && value.is_compound()) {
      is_partly_known = true;
    } else if (is_structural(unifier.extensions, value)) {
      known |= only_part(i);
      hash.add_cell(value);
    }
  }
  const Cursor found = known == 0 ? Cursor{Row{0}, nullptr} : index_on({known}).find(hash.value());
  if (!is_partly_known || has_few_rows(found)) return found;
  const Outline outline = Outline::of(unifier, arguments, usable);
  if (outline.opened == 0 || !may_index(outline)) return found;
  return index_on(outline).find(outline.hash(unifier.substitution, arguments));
}

bool Facts::has_few_rows(Cursor cursor) const {
  for (std::size_t i = 0; i < few_rows && cursor.row != Row::none; ++i) {
    cursor.row = following(cursor);
  }
  return cursor.row == Row::none;
}

bool Facts::may_index(Outline outline) const {
  std::size_t deep = 0;
  for (const Index* index = indexes_; index != nullptr; index = index->next) {
    if (index->outline == outline) return true;
    if (index->outline.opened != 0) ++deep;
  }
  return deep < most_deep_indexes;
}

Row Facts::following(Cursor cursor) const {
  const std::size_t number = number_of(cursor.row);
  if (cursor.index != nullptr) return cursor.index->following[number];
  return number + 1 < height_ ? static_cast<Row>(number + 1) : Row::none;
}

Parts Facts::structural_columns(const Program& program) {
  return program.extensions().any() ? columns_without_rules(program) : ground_columns_;
}

[[gnu::noinline]] Parts Facts::columns_without_rules(const Program& program) {
  const Structural* known = structural_;
  if (known != nullptr && known->program == &program) return known->columns;
  Parts columns = ground_columns_;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    poll_at(i);
    const Parts column = columns & only_part(i % width_);
    if (column != 0 && !is_structural(program.extensions(), cells_[i])) columns &= ~column;
  }
  structural_ = make<Structural>(&program, columns);
  return columns;
}

const Facts::Index& Facts::index_on(Outline outline) {
  for (const Index* index = indexes_; index != nullptr; index = index->next) {
    if (index->outline == outline) return *index;
  }
  return add_index(outline);
}

[[gnu::noinline]] const Facts::Index& Facts::add_index(Outline outline) {
  auto* index = make<Index>(outline);
  index->following.resize(height_);
  // Each row's link holds its hash at first. The loop that enters the rows is then short enough
  // for the processor to overlap its misses in the cache.
  for (std::size_t number = 0; number < height_; ++number) {
    poll_at(number);
    const Terms cells = row(static_cast<Row>(number));
    index->following[number] = static_cast<Row>(
        outline.opened != 0 ? outline.hash(Substitution(), cells) : outline.hash_flat(cells));
  }
  index->first_rows.resize(height_);
  for (std::size_t number = height_; number-- > 0;) {
    poll_at(number);
    Row& link = index->following[number];
    Row& first = index->first_rows.place_for(number_of(link), [](Row) { return true; });
    link = std::exchange(first, static_cast<Row>(number));
  }
  if (4 * index->first_rows.size() < height_) index->first_rows.resize(index->first_rows.size());
  index->next = indexes_;
  while (!indexes_.compare_exchange_weak(index->next, index)) {
  }
  return *index;
}

}  // namespace chrkanren
