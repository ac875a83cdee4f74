# Under Guile's own prefix, which is the default, the files go where Guile looks for them.
# Under any other they take the usual GNU layout.
pkg_get_variable(guile_prefix guile-3.0 prefix)
if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
  set(CMAKE_INSTALL_PREFIX ${guile_prefix} CACHE PATH "Where to install" FORCE)
endif()

# The prefix may be chosen as late as `cmake --install --prefix`, so the layout is too.
function(choose_directory name variable elsewhere)
  pkg_get_variable(directory guile-3.0 ${variable})
  file(RELATIVE_PATH directory ${guile_prefix} ${directory})
  install(CODE "
    set(${name} ${elsewhere})
    if(CMAKE_INSTALL_PREFIX STREQUAL \"${guile_prefix}\")
      set(${name} ${directory})
    endif()")
endfunction()
choose_directory(site_directory sitedir share/guile/site/3.0)
choose_directory(compiled_directory siteccachedir lib/guile/3.0/site-ccache)
choose_directory(extension_directory extensiondir lib/guile/3.0/extensions)

install(TARGETS guile-chrkanren DESTINATION "\${extension_directory}")
install(DIRECTORY scheme/ DESTINATION "\${site_directory}" FILES_MATCHING PATTERN "*.scm")
# After the sources and with their own times, or Guile would take them for stale.
install(DIRECTORY ${PROJECT_BINARY_DIR}/scheme/ DESTINATION "\${compiled_directory}"
        FILES_MATCHING PATTERN "*.go" PATTERN CMakeFiles EXCLUDE)
install(DIRECTORY examples docs DESTINATION share/doc/chrkanren)
install(FILES README.md LICENSE DESTINATION share/doc/chrkanren)

include(${CMAKE_CURRENT_LIST_DIR}/Package.cmake)
