// Resolving large terms. A query remembers what it has learnt about each, so a term that extends
// an earlier one costs only its new part.
#pragma once

#include "state/substitution.hpp"
#include "term/address_set.hpp"
#include "term/landmarks.hpp"

namespace chrkanren {

struct Survey {
  Term resolved;  // marked if it is ground
  Ages ages{};    // of its unbound variables
};

class Surveyor {
 public:
  // Gives no term if the unbound variable `unwanted` occurs.
  static Survey survey(const Substitution& substitution, Term term, Term unwanted = {});

 private:
  // A part is literal if it holds no variable, bound or not. That is true in every branch.
  struct Part : Survey {
    std::uint32_t cost = 0;  // of surveying it again
    bool is_literal = true;
  };
  // What was true of a term at one moment of one branch.
  struct Landmark : Survey {
    const Journal* moment = nullptr;
  };
  struct Frame {
    Term source;  // the term, or a variable that is bound to it
    Term term;
    std::size_t first_part;
  };
  class Pass;

  AddressSet literals_;
  Landmarks<Landmark> landmarks_;
  // Kept between passes: allocating them would bring on the collection that empties `literals_`.
  Vec<Frame> path_;
  Vec<Part> parts_;
};

}  // namespace chrkanren
