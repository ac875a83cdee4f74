// The characters of a string, read in place.
#pragma once

#include <optional>

#include "term/term.hpp"

namespace chrkanren {

// Nothing, unless the term is a string with one byte for each character and a buffer of its own.
// The layout is that of the literals in compiled files, so it is fixed for all of Guile 3.0.
inline std::optional<std::string_view> narrow_text(Term term) {
  if (!term.is_string()) return {};
  SCM buffer = SCM_CELL_OBJECT_1(term.scm());
  const Word header = SCM_CELL_TYPE(buffer);
  if ((header & (0x7fU | SCM_I_STRINGBUF_F_WIDE)) != scm_tc7_stringbuf) return {};
  const auto* characters = reinterpret_cast<const char*>(SCM_UNPACK(buffer) + 2 * sizeof(Word));
  return std::string_view(characters + SCM_CELL_WORD_2(term.scm()), SCM_CELL_WORD_3(term.scm()));
}

}  // namespace chrkanren
