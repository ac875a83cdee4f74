// Assertions of the engine's invariants. A build without CHRKANREN_ASSERTIONS evaluates none.
#pragma once

namespace chrkanren {

#ifdef CHRKANREN_ASSERTIONS
inline constexpr bool has_assertions = true;
#else
inline constexpr bool has_assertions = false;
#endif

// Prints the invariant and aborts. A broken invariant is a fault in the engine, never bad input.
[[noreturn]] void invariant_failed(const char* invariant, const char* file, int line);

}  // namespace chrkanren

#define CHRKANREN_ASSERT(invariant)            \
  (!::chrkanren::has_assertions || (invariant) \
       ? void()                                \
       : ::chrkanren::invariant_failed(#invariant, __FILE__, __LINE__))
