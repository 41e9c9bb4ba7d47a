cmake_minimum_required(VERSION 3.21)
project(MpiConsumer LANGUAGES C)

find_package(Abel REQUIRED COMPONENTS mpi)
add_executable(sssp ${EXAMPLE})
target_compile_options(sssp PRIVATE -include abel/mpi.h)
target_link_libraries(sssp PRIVATE Abel::abel_mpi)
