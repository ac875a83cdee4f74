# Run by CPack on the staged files, to name and add those that Debian's policy asks for.
if(NOT CPACK_GENERATOR STREQUAL DEB)
  return()
endif()
set(share ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share)
set(documentation ${share}/doc/${CPACK_PACKAGE_NAME})

file(RENAME ${share}/doc/chrkanren ${documentation})
file(RENAME ${documentation}/LICENSE ${documentation}/copyright)

string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
configure_file(${CMAKE_CURRENT_LIST_DIR}/changelog.in ${documentation}/changelog @ONLY)
execute_process(COMMAND gzip -9n ${documentation}/changelog COMMAND_ERROR_IS_FATAL ANY)

# Debian's libguile states no version of its own.  CPack removes this folder after dpkg-shlibdeps.
file(WRITE ${CPACK_TEMPORARY_DIRECTORY}/debian/shlibs.local
     "libguile-3.0 1 guile-3.0-libs (>= ${CPACK_GUILE_VERSION})\n")
