#include "compiler/equation.hpp"

#include "compiler/terms.hpp"

namespace chrkanren {
namespace {

// A pattern as a binary tree.
struct Node {
  enum class Kind : std::uint8_t {
    pair,
    constant,  // if it is a pair, it may have children too, for a decision tree to test
    value,     // the term in `source`
    variable,  // the first occurrence of slot `source`
    repeat     // a later one in the same pattern; it is unified with the first at the end
  };

  Kind kind;
  Term constant{};
  Register source = 0;
  Node* car = nullptr;
  Node* cdr = nullptr;

  Register place = 0;           // of the term that it meets
  bool has_path_parts = false;  // its children are in the registers of `Paths`
  // The variables to its left, and those in it.
  std::uint32_t variables_before = 0;
  std::uint32_t variable_count = 0;
  // In the write stream.
  const Instruction* first_write = nullptr;
  Instruction* last_write = nullptr;

  bool is_new() const { return kind >= Kind::variable; }
};

class Equation {
 public:
  Equation(Emitter& emitter, Block& block, Mode mode, Head* head)
      : emitter_(emitter), block_(block), terms_(emitter, block), mode_(mode), head_(head) {}

  bool compile(const Form* left, const Form* right) {
    if (worth_as_pattern(*left) > worth_as_pattern(*right)) std::swap(left, right);
    if (is_new(*right) && !std::ranges::binary_search(left->uses, right->index)) {
      return name(right->index, *left);
    }
    const Register subject = terms_.value(*left);
    Node& pattern = parse(*right);
    place(pattern, subject, head_ != nullptr && left->kind == Form::Kind::slot);
    // Two names for one term, as `matche` often makes.
    const bool is_trivial = pattern.kind == Node::Kind::value && pattern.source == subject;
    if (is_trivial && !emitter_.dialect.has_equality_rules) return false;
    read(pattern);
    for (const Node* repeat : repeats_) {
      read_value(repeat->place, emitter_.known.home(repeat->source));
    }
    return true;
  }

 private:
  // The rest of a larger pattern is built, which bounds the recursion here.
  static constexpr unsigned most_pairs = 96;
  static constexpr unsigned most_pairs_of_constants = 8;

  bool is_new(const Form& form) const {
    return form.kind == Form::Kind::slot && !emitter_.known.has(form.index);
  }
  int worth_as_pattern(const Form& form) const {
    if (form.kind == Form::Kind::pair) return 2;
    return is_new(form) ? 3 : form.kind == Form::Kind::quote ? 1 : 0;
  }
  bool asks_rules() const { return mode_ == Mode::unify && emitter_.dialect.rules_see_variables; }

  Instruction& emit(Instruction instruction) {
    instruction.mode = mode_;
    return emitter_.emit(block_, instruction);
  }

  bool name(Slot slot, const Form& value) {
    const Register place = terms_.value(value, Reading::term, slot);
    const bool is_seen = value.kind == Form::Kind::slot && emitter_.is_inspected(value.index);
    if (asks_rules()) {
      emit({.opcode = Opcode::get_variable, .a = place, .b = slot});
    } else if (is_seen) {
      emit({.opcode = Opcode::move, .a = slot, .b = place});
    }
    emitter_.known.add(slot, asks_rules() || is_seen ? slot : place);
    return asks_rules();
  }

  // Evaluates the parts that are not pattern, since they come before any binding.
  Node& parse(const Form& form) {
    if (form.kind == Form::Kind::quote) return parse_constant(form.datum);
    if (form.kind == Form::Kind::slot) return *make<Node>(Node::Kind::variable, Term(), form.index);
    if (form.kind == Form::Kind::pair && pairs_ < most_pairs) {
      return parse_run(items_and_tail(form));
    }
    return *make<Node>(Node::Kind::value, Term(), terms_.value(form));
  }
  Node& parse_run(Forms run) {
    if (run.size() == 1) return parse(*run.front());
    if (pairs_ == most_pairs) {
      return parse(*Form::combine(Form::Kind::pair, {run.begin(), run.end()}));
    }
    ++pairs_;
    return *make<Node>(Node{
        .kind = Node::Kind::pair, .car = &parse(*run.front()), .cdr = &parse_run(run.subspan(1))});
  }
  Node& parse_constant(Term constant) {
    Node& node = *make<Node>(Node::Kind::constant, constant);
    if (head_ != nullptr && constant.is_pair() && constant_pairs_++ < most_pairs_of_constants) {
      node.car = &parse_constant(constant.car());
      node.cdr = &parse_constant(constant.cdr());
    }
    return node;
  }

  // Gives each node its register. `is_on_path` if a decision tree could load that.
  void place(Node& node, std::optional<Register> given, bool is_on_path) {
    if (node.kind == Node::Kind::variable) classify_slot(node);
    const bool is_named = node.kind == Node::Kind::variable;
    node.place = given ? *given : is_named ? node.source : emitter_.scratch();
    node.variables_before = variable_count_;
    if (is_named) emitter_.known.add(introduced_.emplace_back(node.source), node.place);
    if (node.is_new()) ++variable_count_;
    if (node.car != nullptr) {
      const auto parts = is_on_path ? head_->claim_parts(node.place) : std::nullopt;
      if (parts) {
        place(*node.car, parts->car, true);
        place(*node.cdr, parts->cdr, true);
      } else if (node.kind == Node::Kind::pair) {
        place(*node.car, {}, false);
        place(*node.cdr, {}, false);
      }
      node.has_path_parts = parts.has_value();
    }
    node.variable_count = variable_count_ - node.variables_before;
  }
  void classify_slot(Node& node) {
    if (std::ranges::find(introduced_, node.source) != introduced_.end()) {
      node.kind = Node::Kind::repeat;
      repeats_.push_back(&node);
    } else if (emitter_.known.has(node.source)) {
      node = {Node::Kind::value, {}, emitter_.known.home(node.source)};
    }
  }

  // These ask the head about a node, and so tell it of the test.
  bool is_known_pair(const Node& node) {
    if (!node.has_path_parts) return false;
    // A rule on `==` goes by a pair's car, if that is an atom.
    const Node& car = *node.car;
    const Term first = car.kind == Node::Kind::constant ? car.constant : list(Term::nil());
    const Term example = car.kind == Node::Kind::value ? Term() : list(first);
    return head_->has_passed({.kind = Test::Kind::pair, .subject = node.place, .example = example});
  }
  bool is_known_leaf(const Node& node) {
    if (head_ == nullptr) return false;
    if (node.kind == Node::Kind::value) return is_known_same(node.place, node.source);
    return node.kind == Node::Kind::constant && node.constant.is_unique() &&
           head_->has_passed({Test::Kind::atom, node.place, 0, node.constant, {}, node.constant});
  }
  bool is_known_same(Register a, Register b) {
    return head_ != nullptr && head_->has_passed({Test::Kind::same, a, b});
  }
  void note_tests_below(const Node& node) {
    if (!node.has_path_parts) return;
    for (const Node* child : {node.car, node.cdr}) {
      if (!is_known_pair(*child) && !is_known_leaf(*child)) note_tests_below(*child);
    }
  }

  // What is left to do for a node whose term is in its register.
  void read(Node& node) {
    if (is_known_pair(node)) {
      read(*node.car);
      return read(*node.cdr);
    }
    if (is_known_leaf(node)) return;
    note_tests_below(node);
    node.kind == Node::Kind::pair ? read_pair(node) : read_leaf(node);
  }
  void read_value(Register subject, Register value) {
    if (!is_known_same(subject, value)) {
      emit({.opcode = Opcode::get_value, .a = subject, .b = value});
    }
  }
  void read_leaf(const Node& node) {
    if (node.kind == Node::Kind::constant) {
      emit({.opcode = Opcode::get_constant, .a = node.place}).constant = node.constant;
    } else if (node.kind == Node::Kind::value) {
      emit({.opcode = Opcode::get_value, .a = node.place, .b = node.source});
    } else if (node.kind == Node::Kind::variable && asks_rules()) {
      emit({.opcode = Opcode::get_variable, .a = node.place, .b = node.place});
    }
  }

  // Leaves are unified from left to right, so one that follows an inner pair waits for that.
  void read_pair(Node& node) {
    Node& car = *node.car;
    Node& cdr = *node.cdr;
    const bool is_nested = car.kind == Node::Kind::pair;
    Instruction& get = emit({.opcode = Opcode::get_pair,
                             .a = node.place,
                             .b = car.place,
                             .c = cdr.place,
                             .d = node.variable_count,
                             .e = node.variables_before});
    if (node.last_write == nullptr) {
      Instruction* previous = nullptr;
      write(node, previous);
    }
    get.other = node.first_write;
    const Leaf for_variables = asks_rules() ? Leaf::variable : Leaf::part;
    set_leaf(get, get.car, get.b, car,
             car.kind == Node::Kind::variable ? for_variables : Leaf::part);
    if (is_nested) {
      read_pair(car);
    } else {
      set_leaf(get, get.cdr, get.c, cdr,
               cdr.kind == Node::Kind::variable ? for_variables : Leaf::part);
    }
    if (cdr.kind == Node::Kind::pair) {
      read_pair(cdr);
    } else if (is_nested) {
      read_leaf(cdr);
    }
    block_.join({&node.last_write->other});
  }

  // The pairs of each subterm are written one after another, the outermost last.
  void write(Node& node, Instruction*& previous) {
    for (Node* child : {node.cdr, node.car}) {
      if (child->kind != Node::Kind::pair) continue;
      write(*child, previous);
      if (node.first_write == nullptr) node.first_write = child->first_write;
    }
    Instruction& put = emitter_.emit({.opcode = Opcode::write_pair,
                                      .mode = mode_,
                                      .a = node.place,
                                      .b = node.car->place,
                                      .c = node.cdr->place,
                                      .d = node.car->variables_before,
                                      .e = node.cdr->variables_before});
    set_leaf(put, put.car, put.b, *node.car, node.car->is_new() ? Leaf::variable : Leaf::part);
    set_leaf(put, put.cdr, put.c, *node.cdr, node.cdr->is_new() ? Leaf::variable : Leaf::part);
    if (previous != nullptr) previous->next = &put;
    if (node.first_write == nullptr) node.first_write = &put;
    node.last_write = previous = &put;
  }

  static void set_leaf(Instruction& pair, Leaf& leaf, Register& place, const Node& node,
                       Leaf otherwise) {
    if (node.kind == Node::Kind::constant) {
      CHRKANREN_ASSERT(!pair.constant);
      pair.constant = node.constant;
      leaf = Leaf::constant;
    } else if (node.kind == Node::Kind::value) {
      place = node.source;
      leaf = Leaf::value;
    } else {
      leaf = otherwise;
    }
  }

  Emitter& emitter_;
  Block& block_;
  TermCompiler terms_;
  Mode mode_;
  Head* head_;
  unsigned pairs_ = 0;
  unsigned constant_pairs_ = 0;
  std::uint32_t variable_count_ = 0;
  Slots introduced_;
  Vec<const Node*> repeats_;
};

}  // namespace

bool compile_equation(Emitter& emitter, Block& block, Mode mode, const Form& left,
                      const Form& right, Head* head) {
  return Equation(emitter, block, mode, head).compile(&left, &right);
}

}  // namespace chrkanren
