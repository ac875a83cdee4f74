#include "base/check.hpp"

#include <cstdio>
#include <cstdlib>

namespace chrkanren {

void invariant_failed(const char* invariant, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: chrkanren's invariant does not hold: %s\n", file, line, invariant);
  std::abort();
}

}  // namespace chrkanren
