# Gives Abel::abel (shared) and Abel::abel_static; with COMPONENTS mpi, also Abel::abel_mpi.
include(${CMAKE_CURRENT_LIST_DIR}/AbelDependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/AbelTargets.cmake)
if(mpi IN_LIST Abel_FIND_COMPONENTS)
  find_package(MPI REQUIRED COMPONENTS C)
  include(${CMAKE_CURRENT_LIST_DIR}/AbelMpiTargets.cmake)
endif()
