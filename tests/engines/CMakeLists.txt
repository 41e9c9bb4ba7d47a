abel_add_stress(incremental incremental.c model.c ../stress/harness.c)
abel_add_stress(stream stream.c ../stress/harness.c)
abel_add_stress(scheduler scheduler.c model.c ../stress/harness.c)
