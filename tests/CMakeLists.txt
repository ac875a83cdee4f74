# `everything` is the library and the test programs, which a plain build leaves out.
add_custom_target(everything)
add_dependencies(everything modules)

if(CHRKANREN_TESTS)
  find_package(Boost REQUIRED COMPONENTS unit_test_framework)
else()
  find_package(Boost QUIET COMPONENTS unit_test_framework)
endif()

set(environment ${PROJECT_BINARY_DIR}/pre-inst-env)
set(guile ${environment} ${GUILE_PROGRAM} --no-auto-compile)

# Adds a test, and a second run of it with a collection forced every so many allocations.
function(add_stressed_test name interval)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  add_test(NAME collecting/${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} collecting/${name} PROPERTIES TIMEOUT 300)
  set_tests_properties(collecting/${name} PROPERTIES ENVIRONMENT CHRKANREN_COLLECT_EVERY=${interval})
endfunction()

if(Boost_unit_test_framework_FOUND)
  file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
  add_executable(core-tests ${sources})
  target_link_libraries(core-tests PRIVATE engine Boost::unit_test_framework)
  set_target_properties(core-tests PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${CHRKANREN_TESTS}>>)
  add_dependencies(everything core-tests)
  add_stressed_test(core 101 $<TARGET_FILE:core-tests>)
endif()

set(CHRKANREN_COLLECT_EVERY 600 CACHE STRING "Allocations between collections in stressed Scheme tests")
file(GLOB topics CONFIGURE_DEPENDS scheme/*.scm)
foreach(file IN LISTS topics)
  get_filename_component(name ${file} NAME_WE)
  add_stressed_test(${name} ${CHRKANREN_COLLECT_EVERY} ${guile} -L ${CMAKE_CURRENT_SOURCE_DIR}/scheme ${file})
endforeach()
# These cannot be scaled down any further.
set_tests_properties(collecting/manual collecting/choices
                     PROPERTIES ENVIRONMENT CHRKANREN_COLLECT_EVERY=2000)
# It loads every library, which makes each collection dear.
set_tests_properties(collecting/mixed PROPERTIES ENVIRONMENT CHRKANREN_COLLECT_EVERY=20000)

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.scm)
foreach(file IN LISTS examples)
  get_filename_component(name ${file} NAME_WE)
  file(STRINGS ${file} pretty REGEX "ice-9 pretty-print")
  set(layout)
  if(pretty)
    set(layout --any-layout)
  endif()
  add_test(NAME example/${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/expect-output ${layout}
           ${CMAKE_CURRENT_SOURCE_DIR}/expected/${name}.txt ${guile} ${file})
endforeach()

add_test(NAME system/interrupt COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/interrupt ${guile})
add_test(NAME system/errors COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/error-reports
         ${environment} ${GUILE_PROGRAM})
add_test(NAME system/memory COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/out-of-memory ${guile})
add_test(NAME system/stack COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/small-stack ${guile})
add_test(NAME system/install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/install
         ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${GUILE_PROGRAM})
add_test(NAME system/package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/package
         ${PROJECT_BINARY_DIR} ${GUILE_PROGRAM})
set_tests_properties(system/interrupt system/errors system/memory system/stack system/install
                     system/package PROPERTIES TIMEOUT 300)
# Each of these two writes the build's install manifest.
set_tests_properties(system/install system/package PROPERTIES RESOURCE_LOCK installing)
set_tests_properties(system/package PROPERTIES SKIP_RETURN_CODE 77)

# Built here too, so that the linters see it.
add_subdirectory(${PROJECT_SOURCE_DIR}/examples/embedding embedding EXCLUDE_FROM_ALL)

# The library is compiled with warnings on in every build. This target does the rest.
file(GLOB_RECURSE support CONFIGURE_DEPENDS scheme/support/*.scm ${PROJECT_SOURCE_DIR}/scripts/*.scm)
foreach(file IN LISTS topics examples support)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${file})
  compile_scheme(${file} ${CMAKE_CURRENT_BINARY_DIR}/lint/${name}.go
                 OPTIONS -O1 -L ${CMAKE_CURRENT_SOURCE_DIR}/scheme)
  list(APPEND linted ${CMAKE_CURRENT_BINARY_DIR}/lint/${name}.go)
endforeach()
add_custom_target(lint-scheme DEPENDS ${linted})
add_dependencies(lint-scheme modules)
