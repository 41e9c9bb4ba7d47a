# Builds alone against an installed Abel, and as a part of Abel's tests.
cmake_minimum_required(VERSION 3.21)
project(AbelExamples LANGUAGES C)

if(PROJECT_IS_TOP_LEVEL)
  find_package(Abel REQUIRED)
endif()

foreach(name bank edge_pagerank edge_sssp edge_widest heat labels nearest pagerank reliability sssp)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE Abel::abel)
  if(NOT PROJECT_IS_TOP_LEVEL)
    abel_compile_settings(${name})
  endif()
endforeach()
