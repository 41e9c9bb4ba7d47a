# Gives Abel::abel (shared) and Abel::abel_static.
include(${CMAKE_CURRENT_LIST_DIR}/AbelDependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/AbelTargets.cmake)
