#include "base/check.hpp"

#include <cstdio>
#include <cstdlib>

namespace chrkanren {

void invariant_failed(const char* invariant, std::source_location place) {
  std::fprintf(stderr, "%s:%u: in %s: chrkanren's invariant does not hold: %s\n", place.file_name(),
               place.line(), place.function_name(), invariant);
  std::abort();
}

}  // namespace chrkanren
