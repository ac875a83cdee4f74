// A look at every object in Guile's heap.
#pragma once

#include <libguile/bdw-gc.h>
// After Guile's header, which configures the collector's.
#include <gc/gc_mark.h>

#include "heap/heap.hpp"

namespace chrkanren {

// Collects, and then gives `visit` the bytes of each object that is left. It must not allocate.
template <class Visit>
void for_each_reachable(Visit visit) {
  Heap::collect();
  const auto visit_all = [](void* visitor) -> void* {
    const auto visit_one = [](void* object, std::size_t bytes, void* closure) {
      (*static_cast<Visit*>(closure))(std::span(static_cast<std::byte*>(object), bytes));
    };
    GC_enumerate_reachable_objects_inner(visit_one, visitor);
    return nullptr;
  };
  GC_call_with_alloc_lock(visit_all, &visit);
}

}  // namespace chrkanren
