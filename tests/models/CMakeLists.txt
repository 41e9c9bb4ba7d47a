if(NOT ABEL_SANITIZE)
  abel_add_python_test(models_termination test_termination.py CC=${CMAKE_C_COMPILER})
endif()
