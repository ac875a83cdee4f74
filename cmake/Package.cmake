# The Debian package that `cpack` builds.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME guile-chrkanren)
set(CPACK_PACKAGE_CONTACT "The chrkanren maintainers <maintainers@chrkanren.example>"
    CACHE STRING "The maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION "\
Relations are written as in any miniKanren, and constraint solvers as rules
over Scheme values. The search is complete, and runs on a C++ engine.
Libraries for sets, finite domains and program synthesis are included.")
set(CPACK_PACKAGING_INSTALL_PREFIX ${guile_prefix})
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION lisp)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# The libraries' versions come from the symbols that the extension uses.  Compiled modules
# need a Guile no older than the one that compiled them.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_GUILE_VERSION ${GUILE_guile-3.0_VERSION})
set(CPACK_DEBIAN_PACKAGE_DEPENDS "guile-3.0 (>= ${CPACK_GUILE_VERSION})")

set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian/finish.cmake)
include(CPack)
