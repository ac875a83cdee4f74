# What a build needs, checked here so that an old system is told so in a sentence.
find_package(PkgConfig REQUIRED)
pkg_check_modules(GUILE REQUIRED IMPORTED_TARGET guile-3.0>=3.0.6 bdw-gc>=8.0)
find_package(Threads REQUIRED)
pkg_get_variable(GUILE_PROGRAM guile-3.0 guile)
pkg_get_variable(GUILD_PROGRAM guile-3.0 guild)

# Variables and tags are packed into words.
if(CMAKE_CXX_BYTE_ORDER STREQUAL BIG_ENDIAN OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  message(FATAL_ERROR "chrkanren needs a little-endian processor with 64-bit pointers.")
endif()

# A compiler may accept C++20 while its library lacks it.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles([[
  #include <algorithm>
  #include <array>
  #include <bit>
  int main() {
    std::array items{2U, 1U};
    std::ranges::sort(items);
    return std::bit_cast<int>(*std::ranges::find(items, 1U));
  }]] CHRKANREN_HAS_CXX20_LIBRARY)
if(NOT CHRKANREN_HAS_CXX20_LIBRARY)
  unset(CHRKANREN_HAS_CXX20_LIBRARY CACHE)
  message(FATAL_ERROR
          "The C++ standard library lacks C++20's std::ranges algorithms or std::bit_cast. "
          "libc++ 14 and 15 are too old: use libc++ 16 or libstdc++ 11, or later.")
endif()
