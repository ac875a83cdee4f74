file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(engine OBJECT ${sources})
target_include_directories(engine PUBLIC .)
target_link_libraries(engine PUBLIC PkgConfig::GUILE)
# Scheme leaves by longjmp, and no C++ exception may cross libguile.
target_compile_options(engine PRIVATE -fno-exceptions)
# Reading these is half the time of a build.
target_precompile_headers(engine PRIVATE <algorithm> <array> <atomic> <chrono> <functional> <optional>
                          <span> <vector> <libguile.h>)
