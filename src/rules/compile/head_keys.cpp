#include "rules/compile/head_keys.hpp"

namespace chrkanren {
namespace {

constexpr std::size_t deepest_key = 32;

// The key has every constant and known variable, but for the ends of lists: so heads whose lists
// differ in length share it. All else that the head asks for goes in the structure.
class HeadReader {
 public:
  HeadReader(Stage& stage, const Known& known) : stage_(stage), known_(known) {}

  void read_head() {
    read_parts(*stage_.head->form);
    if (!paths_.empty()) stage_.key = make<Key>(paths_);
    if (!structure_.empty()) stage_.structure_key = make<Key>(paths_, structure_);
  }

 private:
  // These return whether they have added a path, which only a compound term above it can have.
  bool read_parts(const Form& form) {
    bool has_added = false;
    for (std::uint32_t i = 0; i < form.parts.size() && path_.size() < deepest_key; ++i) {
      path_.push_back(i);
      has_added = read(form.part(i)) || has_added;
      path_.pop_back();
    }
    return has_added;
  }

  bool read(const Form& form) {
    switch (form.kind) {
      case Form::Kind::quote:
        return path_.size() > 1 && form.datum.is_nil() ? add_shape(form.datum) : add_value(form);
      case Form::Kind::slot: return known_.has(form.index) ? add_value(form) : add_unknown(form);
      case Form::Kind::pair: return read_parts(form) || add_shape(list(Term::nil()));
      default: read_parts(form); return add_shape(form.datum);
    }
  }

  bool add_value(const Form& form) {
    paths_.push_back(path_);
    stage_.key_parts.push_back(form.kind == Form::Kind::quote ? Operand{form.datum}
                                                              : Operand{{}, form.index});
    return true;
  }

  bool add_shape(Term example) {
    structure_.shapes.push_back(path_);
    stage_.shapes = hash_shape(stage_.shapes, example);
    return true;
  }

  bool add_unknown(const Form& variable) {
    Path*& first = first_paths_[Term::fixnum(variable.index)];
    if (first == nullptr) {
      first = make<Path>(path_);
      return false;
    }
    structure_.repeats.emplace_back(*first, path_);
    return true;
  }

  Stage& stage_;
  const Known& known_;
  Path path_;
  Vec<Path> paths_;
  Structure structure_;
  Table<Term, Path*> first_paths_;  // by slot
};

}  // namespace

void choose_keys(Stage& stage, const Known& known) { HeadReader(stage, known).read_head(); }

}  // namespace chrkanren
