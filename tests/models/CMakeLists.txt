if(NOT ABEL_SANITIZE)
  abel_add_python_test(models_termination test_termination.py CC=${CMAKE_C_COMPILER})
endif()

# Relacy runs the real headers, with tests/models/relacy/stdatomic.h in place of the compiler's.
if(NOT ABEL_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  enable_language(CXX)
  add_executable(orderings orderings.cpp)
  target_include_directories(orderings PRIVATE relacy ${Abel_SOURCE_DIR} ${Abel_SOURCE_DIR}/include)
  target_compile_features(orderings PRIVATE cxx_std_17)
  target_compile_options(orderings PRIVATE -O1 -U_FORTIFY_SOURCE -Wall -Wextra -Wconversion
                         -Wno-missing-field-initializers $<$<BOOL:${ABEL_WERROR}>:-Werror>)
  add_test(NAME models_orderings COMMAND orderings)
  foreach(function abel_lock abel_try_lock abel_unlock mailbox_post mailbox_collect
          membership_open membership_join membership_leave membership_close)
    add_test(NAME models_weakened_${function} COMMAND orderings ${function})
    set_tests_properties(models_weakened_${function} PROPERTIES PASS_REGULAR_EXPRESSION "DATA RACE")
  endforeach()
endif()

abel_mark_quick(models_weakened_abel_lock)
