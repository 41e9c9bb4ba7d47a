cmake_minimum_required(VERSION 3.21)

file(STRINGS include/abel/base.h version_line REGEX "define ABEL_VERSION")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(Abel VERSION ${version} LANGUAGES C
        DESCRIPTION "Irregular parallelism and graph analytics in C")

option(ABEL_BUILD_PROGRAMS "Build the apps and converters" ${PROJECT_IS_TOP_LEVEL})
option(ABEL_BUILD_TESTS "Build the tests; needs Criterion" OFF)
option(ABEL_BUILD_BENCHMARKS "Build the helper programs of bench/run" OFF)
option(ABEL_WITH_MPI "Build libabel-mpi where MPI is found" ${PROJECT_IS_TOP_LEVEL})
option(ABEL_WERROR "Treat warnings as errors" OFF)
set(ABEL_SANITIZE "" CACHE STRING "Sanitizers for everything, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/AbelDependencies.cmake)
include(cmake/Targets.cmake)
if(ABEL_WITH_MPI)
  find_package(MPI COMPONENTS C)
endif()

# The library is compiled once, and each folder adds its own sources.
add_library(abel_objects OBJECT)
abel_library_settings(abel_objects)
abel_add_library(abel SHARED abel)
abel_add_library(abel_static STATIC abel)

add_subdirectory(runtime)
add_subdirectory(worklists)
add_subdirectory(graphs)
add_subdirectory(engines)
add_subdirectory(lonestar)
if(ABEL_BUILD_PROGRAMS)
  add_subdirectory(convert)
endif()
if(ABEL_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(ABEL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()

include(cmake/Install.cmake)
