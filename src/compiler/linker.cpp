#include "compiler/linker.hpp"

#include <algorithm>

#include "compiler/goals.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

Site* parse(Term lowered, bool trust_builtins) {
  auto* site = make<Site>(Source(lowered, trust_builtins));
  const Source& source = site->source;
  for (Slot slot = 0; slot < source.parameter_count; ++slot) site->given.push_back(slot);
  for (std::size_t i = 0; i < source.externals.size(); ++i) {
    if (source.keeps_in_slot(source.externals[i])) {
      site->given.push_back(source.slot_of_external(i));
    }
  }
  site->is_self_contained =
      inspected_by_goal(source, *source.body).empty() &&
      std::ranges::all_of(source.externals, [&](const External& external) {
        return external.kind == External::Kind::builtin || external.name == source.name;
      });
  return site;
}

const Site& site_for(Term lowered, Term externals) {
  static std::array<WeakCache<Site>, 2> caches;
  const bool intact = builtins_are_intact(lowered, externals);
  WeakCache<Site>& cache = caches.at(intact ? 1 : 0);
  if (const Site* site = cache.find(lowered)) return *site;
  Site* site = parse(lowered, intact);
  cache.insert(lowered, site);
  return *site;
}

}  // namespace

Link& Linker::link(Term key, const Site& site, Term externals) {
  std::atomic<const Code*>& compiled = site.compiled.at(dialect_.number());
  if (const Code* none = nullptr; compiled == none) {
    compiled.compare_exchange_strong(none, &compile_site(site, dialect_));
  }
  const Code& code = *compiled;
  const Vec<External>& declared = site.source.externals;
  auto* link = new (Heap::allocate(sizeof(Link) + declared.size() * sizeof(Link::Entry)))
      Link{&site, code.entry, code.register_count, &code};
  for (Slot i = 0; i < declared.size(); ++i) {
    if (site.source.keeps_in_slot(declared[i])) continue;
    Link::Entry& entry = link->entry(i);
    (declared[i].kind == External::Kind::deferred ? entry.thunk : entry.value) = externals.child(i);
  }
  return *(links_[key] = link);
}

Link& Linker::link(Term key, Term lowered, Term externals) {
  return link(key, site_for(lowered, externals), externals);
}

Link& Linker::link(const Operator& relation) {
  const Term key = Term::object(&relation);
  if (Link* known = find(key)) return *known;
  if (relation.code == nullptr) {
    return link(key, relation.site, extent_.ask(relation.procedure, {}));
  }
  return *(links_[key] = make<Link>(nullptr, relation.code, relation.arity + spare_registers));
}

}  // namespace chrkanren
