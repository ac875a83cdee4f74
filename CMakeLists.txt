cmake_minimum_required(VERSION 3.22)
project(chrkanren VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "miniKanren with Constraint Handling Rules, for GNU Guile")

option(CHRKANREN_WERROR "Treat warnings from the C++ and Scheme compilers as errors" OFF)
option(CHRKANREN_UBSAN "Build with UndefinedBehaviorSanitizer" OFF)
option(CHRKANREN_ASSERTIONS "Assert the engine's invariants, and poison what it recycles" OFF)
option(CHRKANREN_TESTS "Require Boost.Test, rather than skip the tests without it" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Requirements.cmake)

# Terms are read as words whatever their C type, as in libguile itself.
add_compile_options(-Wall -Wextra -Wpedantic -fno-strict-aliasing)
# GCC wants a designated initializer to name an anonymous union, even one that has a default.
add_compile_options(-Wno-missing-field-initializers)
# Each instruction's handler ends by jumping to the next.
add_compile_options(-foptimize-sibling-calls)
# Allocation reads thread-local storage. Descriptors make that nearly as quick in a loaded library as
# in a program, and fall back by themselves when the process has no static room left.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mtls-dialect=gnu2 HAS_TLS_DESCRIPTORS)
if(HAS_TLS_DESCRIPTORS)
  add_compile_options(-mtls-dialect=gnu2)
  add_link_options(-mtls-dialect=gnu2)
endif()
# With its usual budgets, GCC stops inlining long before it reaches the machine's loop.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_BUILD_TYPE STREQUAL Release AND NOT CHRKANREN_UBSAN)
  add_link_options(--param=inline-unit-growth=100 --param=large-function-growth=1000
                   --param=large-function-insns=20000)
  add_compile_options(--param=inline-unit-growth=100 --param=large-function-growth=1000
                      --param=large-function-insns=20000)
endif()
# A wide load of two words that were just stored one by one stalls the processor.
add_compile_options(-fno-tree-slp-vectorize)
add_link_options(-fno-tree-slp-vectorize)
# libguile's SCM_UNPACK assigns to a volatile, which C++20 frowns on.
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  add_compile_options(-Wno-deprecated-volatile)
endif()
# Nothing installed may name the checkout or the build tree.
foreach(directory ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  add_compile_options(-ffile-prefix-map=${directory}=.)
  add_link_options(-ffile-prefix-map=${directory}=.)
endforeach()
if(CHRKANREN_WERROR)
  add_compile_options(-Werror)
endif()
if(CHRKANREN_ASSERTIONS)
  add_compile_definitions(CHRKANREN_ASSERTIONS)
endif()
if(CHRKANREN_UBSAN)
  add_compile_options(-fsanitize=undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=undefined)
endif()

# The engine's fast paths cross its folders.
include(CheckIPOSupported)
if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT CHRKANREN_UBSAN)
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
endif()

include(cmake/CompileScheme.cmake)
add_subdirectory(src)
add_subdirectory(bindings)
add_subdirectory(scheme)
configure_file(scripts/pre-inst-env.in pre-inst-env @ONLY)
include(cmake/Install.cmake)

enable_testing()
add_subdirectory(tests)
