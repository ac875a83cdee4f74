// What queries may take from the process: the parts of `call-with-limits`, and the room in the
// heap. The call itself is made in Scheme, since a continuation that holds a C++ frame could not be
// resumed.
#include "limits/limits.hpp"

#include "heap/room.hpp"
#include "primitives.hpp"

namespace chrkanren::guile {
namespace {

SCM make_limits(SCM seconds, SCM steps, SCM bytes, SCM handler) {
  Limits::Bounds bounds;
  if (scm_is_true(seconds)) bounds.seconds = Seconds(scm_to_double(seconds));
  if (scm_is_true(steps)) bounds.steps = scm_to_int64(steps);
  if (scm_is_true(bytes)) bounds.bytes = scm_to_size_t(bytes);
  return wrap(make<Limits>(bounds, handler));
}

SCM limits_fluid() { return Limits::fluid(); }

SCM enter_limits(SCM limits) {
  unwrap<Limits>(limits, "limits").enter();
  return SCM_UNSPECIFIED;
}

SCM leave_limits(SCM limits) {
  unwrap<Limits>(limits, "limits").leave();
  return SCM_UNSPECIFIED;
}

SCM use_room(SCM setting) {
  allow_room(scm_is_true(setting));
  return SCM_UNSPECIFIED;
}

}  // namespace

void define_limit_primitives() {
  ensure_tag<Limits>("limits");
  define("make-limits", make_limits);
  define("limits-fluid", limits_fluid);
  define("enter-limits!", enter_limits);
  define("leave-limits!", leave_limits);
  define("allow-room!", use_room);
}

}  // namespace chrkanren::guile
