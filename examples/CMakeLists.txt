# A project of its own, built against an installed Abel.
cmake_minimum_required(VERSION 3.21)
project(AbelExamples LANGUAGES C)

find_package(Abel REQUIRED)
add_executable(sssp sssp.c)
target_link_libraries(sssp PRIVATE Abel::abel)
