function(abel_compile_settings target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  target_include_directories(${target} PRIVATE ${Abel_SOURCE_DIR} ${Abel_SOURCE_DIR}/include)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow
                         $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes -Wmissing-prototypes>
                         # Tables of options name their first fields by position, and omit most.
                         -Wno-missing-field-initializers
                         $<$<BOOL:${ABEL_WERROR}>:-Werror>)
endfunction()

if(ABEL_SANITIZE)
  add_compile_options(-fsanitize=${ABEL_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${ABEL_SANITIZE})
  # Each of some 70 programs links the whole library, which gold does three times as fast.
  include(CheckLinkerFlag)
  check_linker_flag(C -fuse-ld=gold ABEL_HAS_GOLD)
  if(ABEL_HAS_GOLD AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    add_link_options(-fuse-ld=gold)
  endif()
endif()

function(abel_library_settings target)
  abel_compile_settings(${target})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition -fno-math-errno)
  target_link_libraries(${target} PRIVATE ${ABEL_DEPENDENCIES})
endfunction()

function(abel_add_library target kind file_name)
  add_library(${target} ${kind} $<TARGET_OBJECTS:abel_objects>)
  add_library(Abel::${target} ALIAS ${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file_name} VERSION ${Abel_VERSION}
                        SOVERSION ${Abel_VERSION_MAJOR}.${Abel_VERSION_MINOR}
                        LIBRARY_OUTPUT_DIRECTORY ${Abel_BINARY_DIR}/lib
                        ARCHIVE_OUTPUT_DIRECTORY ${Abel_BINARY_DIR}/lib)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${Abel_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(${target} INTERFACE c_std_11)
  target_link_libraries(${target} PRIVATE ${ABEL_DEPENDENCIES})
endfunction()

# The program, called by that name, prints its own man page and completion.
function(abel_describe_program target called)
  set(program $<TARGET_FILE_DIR:${target}>/${called})
  set(share ${Abel_BINARY_DIR}/share)
  file(MAKE_DIRECTORY ${share}/man/man1 ${share}/completions)
  add_custom_command(TARGET ${target} POST_BUILD
                     COMMAND ${program} -help-man | gzip -9n > ${share}/man/man1/${called}.1.gz
                     COMMAND ${program} -help-completion > ${share}/completions/${called})
  install(FILES ${share}/man/man1/${called}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${share}/completions/${called}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endfunction()

# abel_add_program(name SOURCES files... [LINKS other names...])
function(abel_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 program "" "" "SOURCES;LINKS")
  add_executable(${name} ${program_SOURCES})
  abel_compile_settings(${name})
  target_link_libraries(${name} PRIVATE abel_cli)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${Abel_BINARY_DIR}/bin)
  if(ABEL_SANITIZE MATCHES "address" AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    # The tests start the programs thousands of times, and these start faster than the shared ones.
    target_link_options(${name} PRIVATE -static-libasan -static-libubsan)
  endif()
  install(TARGETS ${name})
  foreach(link IN LISTS program_LINKS)
    add_custom_command(TARGET ${name} POST_BUILD COMMAND ${CMAKE_COMMAND} -E create_symlink ${name}
                       $<TARGET_FILE_DIR:${name}>/${link})
    install(FILES $<TARGET_FILE_DIR:${name}>/${link} TYPE BIN)
  endforeach()
  if(NOT CMAKE_CROSSCOMPILING AND NOT ABEL_SANITIZE)
    foreach(called IN ITEMS ${name} ${program_LINKS})
      abel_describe_program(${name} ${called})
    endforeach()
  endif()
endfunction()
