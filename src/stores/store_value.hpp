// A store as Scheme sees it.
#pragma once

#include "stores/image.hpp"

namespace chrkanren {

class StoreValue {
 public:
  // The empty store.
  StoreValue() = default;
  // What a `tell` gives, whose branch began with the image and has an answer.
  static StoreValue* after(const Image& start, Branch& branch);

  // It is kept for the next query, in place of an image that says the same.
  const Image& image_for(Query& query);
  // Under whatever rules it was last used. Null for the empty store.
  const Image* image() const { return image_; }

  // Lists of (name argument ...), oldest first, with the variables named.
  Term constraints() const;
  Term added() const;
  Term removed() const;

 private:
  [[maybe_unused]] Tag tag_ = tag_of<StoreValue>;
  std::atomic<const Image*> image_ = nullptr;
  // Lists of (operator argument ...), resolved.
  Term added_ = Term::nil();
  Term removed_ = Term::nil();
};

// The relation `within`.
const Operator* within_primitive();

}  // namespace chrkanren
