# Finds what libabel links. The build and the installed package both use it.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
set(ABEL_PKG_CONFIG_MODULES hwloc numa libarchive zlib liburing expat libutf8proc libdeflate)
if(NOT TARGET PkgConfig::AbelSystem)
  pkg_check_modules(AbelSystem REQUIRED IMPORTED_TARGET GLOBAL ${ABEL_PKG_CONFIG_MODULES})
endif()
set(ABEL_DEPENDENCIES PkgConfig::AbelSystem Threads::Threads m)
