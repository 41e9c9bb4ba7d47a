cmake_minimum_required(VERSION 3.21)
project(FetchingUser LANGUAGES C)

include(FetchContent)
FetchContent_Declare(Abel GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
FetchContent_MakeAvailable(Abel)
add_executable(sssp ${EXAMPLE})
target_link_libraries(sssp PRIVATE Abel::abel)
