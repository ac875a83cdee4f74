#include "limits/stack.hpp"

#include <libguile.h>
#include <pthread.h>

#include <algorithm>
#include <cstdint>

namespace chrkanren {
namespace {

// The far end of a thread's stack, which is kept for callbacks, the collector and handlers.
struct Margin {
  std::uintptr_t lowest = 0;
  std::uintptr_t size = UINTPTR_MAX;  // everything, until the thread has been asked

  bool contains(std::uintptr_t address) const { return address - lowest < size; }
};

constinit thread_local Margin margin;

Margin margin_of_this_thread() {
  constexpr std::size_t ample = std::size_t{256} * 1024;
  void* lowest = nullptr;
  std::size_t size = 0;
#ifdef __APPLE__
  size = pthread_get_stacksize_np(pthread_self());
  lowest = static_cast<char*>(pthread_get_stackaddr_np(pthread_self())) - size;
#else
  if (pthread_attr_t attributes; pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
  }
#endif
  return {reinterpret_cast<std::uintptr_t>(lowest), std::min(ample, size / 2)};
}

[[gnu::noinline]] void raise_if_in_margin(std::uintptr_t frame) {
  if (margin.size == Margin().size) margin = margin_of_this_thread();
  if (!margin.contains(frame)) return;
  scm_error(scm_from_utf8_symbol("stack-overflow"), "chrkanren",
            "forms or queries are nested too deeply for this thread's stack", SCM_EOL, SCM_BOOL_F);
}

}  // namespace

void require_stack() {
  const auto frame = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (margin.contains(frame)) raise_if_in_margin(frame);
}

}  // namespace chrkanren
