foreach(name apps loops misuse morph out_of_memory questions runtimes speculation suite worklists)
  abel_add_stress(${name} ${name}.c harness.c)
endforeach()

foreach(name apps engines graphs)
  abel_add_stress(starved_${name} starved_${name}.c harness.c starve.c)
endforeach()

foreach(name out_of_memory starved_apps starved_engines starved_graphs)
  abel_make_scarce(stress_${name})
endforeach()

abel_mark_slow(stress_morph stress_speculation stress_starved_engines)
abel_mark_quick(stress_apps stress_loops stress_misuse stress_questions stress_suite)
