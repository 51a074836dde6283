# Adds an example, given the ns-3 modules that it needs beyond the library's own.
function(streaming_example name)
  set(libraries)
  if(COMMAND build_lib_example)
    foreach(module ${ARGN})
      if(NOT module IN_LIST ns3-all-enabled-modules)
        return()
      endif()
      list(APPEND libraries ${lib${module}})
    endforeach()
    build_lib_example(
      NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${lib${streaming_name}} ${libraries}
    )
  elseif(name STREQUAL "streaming-sim" OR STREAMING_EXAMPLES OR STREAMING_TESTS)
    list(TRANSFORM ARGN PREPEND ns3::lib OUTPUT_VARIABLE libraries)
    add_executable(${name} ${name}.cc)
    target_link_libraries(${name} PRIVATE ns3::libstreaming-proxy ${libraries})
  endif()
endfunction()

streaming_example(streaming-sim)
