// Engine objects that Scheme can hold are smobs: their first field is their type's tag.
#pragma once

#include <libguile.h>

#include <cstdint>

namespace chrkanren {

enum class Tag : std::uint16_t {};

template <class T>
inline Tag tag_of{};

template <class T>
void ensure_tag(const char* name) {
  if (tag_of<T> == Tag{}) tag_of<T> = static_cast<Tag>(scm_make_smob_type(name, 0));
}

}  // namespace chrkanren
