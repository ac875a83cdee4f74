#include "compiler/decision_tree.hpp"

#include <numeric>

#include "compiler/questions.hpp"

namespace chrkanren {
namespace {

// A clause that no test has ruled out.
struct Candidate {
  std::size_t position;
  TestSet pending;
  TestSet passed = 0;

  friend bool operator==(const Candidate&, const Candidate&) = default;
};

// Some of the first clauses of a choice, by position.
using ClauseSet = std::uint64_t;

// What is left to decide at a node.
struct Situation {
  const Vec<Candidate>* all;  // it keeps `candidates` alive
  std::span<const Candidate> candidates;
  std::size_t from;  // the first clause whose turns are still to be taken
  Delay delay;
  ClauseSet late = 0;  // those that fail at their guards, and so take more turns
};

// Nodes are written breadth first, so if a tree is too large, only its deepest tests are left out.
class TreeCompiler {
 public:
  TreeCompiler(Emitter& emitter, Paths& paths, std::span<const Alternative> alternatives,
               Clauses& clauses)
      : emitter_(emitter), paths_(paths), alternatives_(alternatives), clauses_(clauses) {
    for (const Alternative& each : alternatives) {
      turns_before_.push_back(turns_before_.back() + each.delay);
      budget_ += 16 * each.head.tests().size();
    }
  }

  const Instruction* compile(const Point& choice, Delay delay) {
    auto* all = make<Vec<Candidate>>();
    for (std::size_t i = 0; i < alternatives_.size(); ++i) {
      all->push_back({i, emitter_.dialect.has_decision_trees ? head(i).all_tests() : 0});
    }
    emitter_.begin(choice);
    const Instruction& root = add_node({all, *all, 0, delay}, nullptr);
    for (std::size_t done = 0; done < nodes_.size();) write(nodes_[done++]);
    return &root;
  }

 private:
  static constexpr std::size_t longest_shared_entry = 32;

  struct Node {
    Situation situation;
    Instruction* instruction;
  };

  const Head& head(std::size_t position) const { return alternatives_[position].head; }
  Delay turns(const Situation& here, std::size_t from, std::size_t to) const {
    Delay sum = turns_before_[to] - turns_before_[from];
    for (ClauseSet rest = here.late; rest != 0; rest &= rest - 1) {
      const auto position = static_cast<std::size_t>(std::countr_zero(rest));
      if (from <= position && position < to) sum += ClauseGuard::turns;
    }
    return sum;
  }

  Instruction& add_node(const Situation& situation, const Point* point) {
    Instruction& made = emitter_.emit({Opcode::suspend}, point);
    nodes_.push_back({situation, &made});
    return made;
  }

  void write(Node node) {
    const Situation& here = node.situation;
    if (here.candidates.empty()) {
      node.instruction->a = here.delay + turns(here, here.from, alternatives_.size());
      node.instruction->next = &fail_instruction;
    } else if (here.candidates.size() == 1) {
      // It may as well run and fail.
      write_entry(here, *node.instruction);
    } else if (!write_question(here, *node.instruction)) {
      write_fork(here, *node.instruction);
    }
  }

  void write_entry(const Situation& here, Instruction& suspend) {
    const Candidate only = here.candidates.front();
    const Delay own = alternatives_[only.position].delay;
    const Delay doomed = turns(here, only.position + 1, alternatives_.size());
    // The later clauses take a turn for each of this one's.
    const Delay taken = std::min(own, doomed);
    suspend.a = here.delay + turns(here, here.from, only.position) + own + taken;
    suspend.b = doomed - taken;
    suspend.next = clauses_.code(only.position, only.passed);
  }

  void write_fork(const Situation& here, Instruction& fork) {
    const Candidate first = here.candidates.front();
    const std::span rest = here.candidates.subspan(1);
    const std::size_t second = rest.front().position;
    fork.opcode = Opcode::fork;
    fork.a = here.delay + turns(here, here.from, first.position);
    fork.b = alternatives_[first.position].delay;
    fork.c = turns(here, first.position + 1, second);
    fork.next = clauses_.code(first.position, first.passed);
    fork.other = &shared_node({here.all, rest, second, 0, here.late}, nullptr);
  }

  // Nodes in the same situation are one. `point` is null for one at which a branch can wait.
  const Instruction& shared_node(const Situation& situation, const Point* point) {
    if (point == nullptr && situation.candidates.size() > longest_shared_entry) {
      return entry_node(situation);
    }
    Hash hash =
        mix(mix(mix(situation.late, situation.from), situation.delay), point == nullptr ? 1 : 0);
    for (const Candidate& each : situation.candidates) {
      hash = mix(mix(mix(hash, each.position), each.pending), each.passed);
    }
    Node& met = met_[hash | 1U];
    if (met.instruction != nullptr && met.situation.from == situation.from &&
        met.situation.delay == situation.delay && met.situation.late == situation.late &&
        std::ranges::equal(met.situation.candidates, situation.candidates)) {
      return *met.instruction;
    }
    budget_ -= std::min(budget_, situation.candidates.size());
    met = {situation, point == nullptr ? &entry_node(situation) : &add_node(situation, point)};
    return *met.instruction;
  }

  Instruction& entry_node(const Situation& situation) {
    Vec<Register>& loaded = loaded_[Term::object(situation.all)];
    // A shared node is reached by other ways too, which have loaded only what its own clauses need.
    if (!std::exchange(is_listed_[Term::object(situation.all)], true) ||
        situation.candidates.size() <= longest_shared_entry) {
      loaded.clear();
      for (const Candidate& each : situation.candidates) {
        head(each.position).add_loaded(each.passed, loaded);
      }
    }
    Point point = alternatives_[situation.from].point;
    point.live = also_live(point.live, loaded);
    emitter_.begin(point);
    return add_node(situation, nullptr);
  }

  // A fork needs to know only about the first two candidates.
  bool write_question(const Situation& here, Instruction& node) {
    const Candidate& open = here.candidates[here.candidates[0].pending != 0 ? 0 : 1];
    if (open.pending == 0 || budget_ < here.candidates.size()) return false;
    const Test& first = head(open.position).tests()[std::countr_zero(open.pending)];
    Question question(first);
    // Most clauses name one atom, and are looked at only for that edge.
    Table<Term, Vec<std::size_t>> by_atom;
    Vec<std::size_t> others;
    for (std::size_t i = 0; i < here.candidates.size(); ++i) {
      Term wanted;
      for_covered(here.candidates[i], question, [&](const Test& test, TestSet /*bit*/) {
        question.add(test);
        if (test.kind == Test::Kind::atom) wanted = test.atom;
      });
      (wanted ? by_atom[wanted] : others).push_back(i);
    }
    const Vec<Edge> edges = question.edges();
    budget_ -= here.candidates.size();
    if (budget_ < edges.size() * others.size()) return false;

    const Vec<Exits> exits = question.write(emitter_, paths_, node);
    Vec<std::size_t> everyone(here.candidates.size());
    std::iota(everyone.begin(), everyone.end(), 0);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const Vec<std::size_t> some =
          edges[i].atom ? merged_positions(by_atom[edges[i].atom], others) : everyone;
      auto* left = make<Vec<Candidate>>();
      for (const std::size_t each : some) follow(here.candidates[each], question, edges[i], *left);
      const bool is_late = first.guard != nullptr && result_of(first, edges[i]) == Result::failed;
      const ClauseSet late = here.late | (is_late ? ClauseSet{1} << open.position : 0);
      land(exits[i], &shared_node({left, *left, here.from, here.delay, late}, node.point));
    }
    return true;
  }

  static Vec<std::size_t> merged_positions(const Vec<std::size_t>& a, const Vec<std::size_t>& b) {
    Vec<std::size_t> both;
    std::ranges::merge(a, b, std::back_inserter(both));
    return both;
  }

  template <class Visitor>
  void for_covered(const Candidate& candidate, const Question& question, Visitor visit) const {
    const Vec<Test>& tests = head(candidate.position).tests();
    for (TestSet rest = candidate.pending; rest != 0; rest &= rest - 1) {
      const Test& test = tests[std::countr_zero(rest)];
      if ((test.needs & ~candidate.passed) == 0 && question.covers(test)) visit(test, rest & -rest);
    }
  }

  // Adds the candidate to `left`, unless the edge rules it out.
  void follow(Candidate candidate, const Question& question, const Edge& edge,
              Vec<Candidate>& left) const {
    bool has_failed = false;
    TestSet unknown = 0;
    for_covered(Candidate(candidate), question, [&](const Test& test, TestSet bit) {
      const Result result = result_of(test, edge);
      has_failed = has_failed || result == Result::failed;
      (result == Result::passed ? candidate.passed : unknown) |= bit;
      candidate.pending &= ~bit;
    });
    if (has_failed) return;
    const Vec<Test>& tests = head(candidate.position).tests();
    for (std::size_t i = 0; i < tests.size(); ++i) {
      if ((tests[i].needs & unknown) != 0) candidate.pending &= ~(TestSet{1} << i);
    }
    left.push_back(candidate);
  }

  Emitter& emitter_;
  Paths& paths_;
  std::span<const Alternative> alternatives_;
  Clauses& clauses_;
  Vec<Delay> turns_before_{0};
  Vec<Node> nodes_;
  Table<Word, Node> met_;
  // By list of candidates: the registers that their tests have loaded.
  Table<Term, Vec<Register>> loaded_;
  Table<Term, bool> is_listed_;
  std::size_t budget_ = 512;  // in candidates
};

}  // namespace

const Instruction* compile_choice(Emitter& emitter, Paths& paths, const Point& choice, Delay delay,
                                  std::span<const Alternative> alternatives, Clauses& clauses) {
  return TreeCompiler(emitter, paths, alternatives, clauses).compile(choice, delay);
}

Outcomes compile_tests(Emitter& emitter, Paths& paths, Block& block, const Head& head) {
  Outcomes outcomes;
  for (const Test& test : head.tests()) {
    Question question(test);
    question.add(test);
    const Vec<Exits> exits =
        question.write(emitter, paths, emitter.emit(block, {Opcode::switch_on}));
    block.take_exits();
    const Vec<Edge> edges = question.edges();
    for (std::size_t i = 0; i < edges.size(); ++i) {
      switch (result_of(test, edges[i])) {
        case Result::passed: block.join(exits[i]); break;
        case Result::failed: outcomes.failed.push_back(exits[i].front()); break;
        default: outcomes.unknown.push_back(exits[i].front());
      }
    }
  }
  return outcomes;
}

}  // namespace chrkanren
