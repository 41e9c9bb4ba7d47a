/* Gives each file named on the command line to a fuzz target, under any compiler. */
#include "graphs/io/mapping.h"
#include "tests/fuzz/target.h"

#include <stdio.h>

int main(int count, char **arguments) {
  for (int i = 1; i < count; i++) {
    abel_mapping file = {0};
    if (abel_map_file(&file, arguments[i])) {
      fprintf(stderr, "%s\n", abel_error());
      return 1;
    }
    LLVMFuzzerTestOneInput((const uint8_t *)file.data, file.size);
    abel_unmap(&file);
  }
  return 0;
}
