// Makes Guile's heap roomy and quick to touch, for a process that really searches. None of the
// collector's settings is changed.
#pragma once

#include <cstddef>
#include <span>

namespace chrkanren {

// The engine has taken this much more from the collector.
void note_allocation(std::size_t bytes);

// Without it, the heap grows by the collector's own policy alone.
void allow_room(bool is_allowed);

// Raises Guile's own exception.
void run_out_of_memory();
// Afterwards, gives the collector some address space for its own tables.
void release_spare_addresses();

// For a large object that has not been touched yet. Faulting memory in by small pages can take a
// fifth of a search's time.
void advise_huge_pages(std::span<std::byte> memory);

}  // namespace chrkanren
