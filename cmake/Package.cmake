# `cpack` in the build folder makes a Debian package.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Abel developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A parallel runtime, graph apps and converters, with the headers and libraries.")
# pkg-config and find_package look for these.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "pkg-config, libhwloc-dev, libnuma-dev, libarchive-dev, zlib1g-dev, liburing-dev, libexpat1-dev, libutf8proc-dev, libdeflate-dev")
include(CPack)
