include_guard(GLOBAL)

# The system's own interpreter is the one that sees the packaged SciPy and NetworkX.
set(ABEL_PYTHON /usr/bin/python3 CACHE FILEPATH "Runs the tests that are written in Python")

# abel_add_python_test(name script [VARIABLE=value...]); the script may import from this folder.
function(abel_add_python_test name script)
  add_test(NAME ${name} COMMAND ${ABEL_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set(environment PYTHONPATH=${CMAKE_CURRENT_FUNCTION_LIST_DIR} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
  abel_clear_thread_variables(${name})
endfunction()
