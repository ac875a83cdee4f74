file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(engine OBJECT ${sources})
target_include_directories(engine PUBLIC .)
target_link_libraries(engine PUBLIC PkgConfig::GUILE Threads::Threads)
# Scheme leaves by longjmp, and no C++ exception may cross libguile.
target_compile_options(engine PRIVATE -fno-exceptions)
# Reading headers is most of a file's compile time, so each folder is compiled as one unit.
set_target_properties(engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
