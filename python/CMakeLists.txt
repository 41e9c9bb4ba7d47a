# The whole library and the bridge, as one file inside the package.
add_library(abel_python MODULE bridge.c $<TARGET_OBJECTS:abel_objects>)
abel_library_settings(abel_python)
set_target_properties(abel_python PROPERTIES OUTPUT_NAME _libabel PREFIX ""
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/abel)
# Another libabel in the process must not answer this one's calls.
target_link_options(abel_python PRIVATE LINKER:-Bsymbolic)

# With these links, this folder of the build serves as PYTHONPATH.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} abel/*.py)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/abel)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
endforeach()
