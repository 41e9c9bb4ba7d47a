cmake_minimum_required(VERSION 3.21)
project(StaticUser LANGUAGES C)

find_package(Abel 0.1 REQUIRED)
find_package(Abel REQUIRED) # as when two parts of a project each ask for it
add_executable(sssp ${EXAMPLE})
target_link_libraries(sssp PRIVATE Abel::abel_static)
