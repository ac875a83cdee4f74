file(GLOB sources CONFIGURE_DEPENDS guile/*.cpp)
add_library(guile-chrkanren MODULE ${sources})
target_link_libraries(guile-chrkanren PRIVATE engine)
target_compile_options(guile-chrkanren PRIVATE -fno-exceptions)
# A symbol that libguile hides would otherwise fail only when first called.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CHRKANREN_UBSAN)
  target_link_options(guile-chrkanren PRIVATE LINKER:--no-undefined)
endif()
set_target_properties(guile-chrkanren PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/extensions
                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
