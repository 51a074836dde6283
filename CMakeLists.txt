# One source list, two builds: as a module of an ns-3 tree, or alone against an installed ns-3.
if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.22)
  project(streaming-proxy DESCRIPTION "Streaming origins, proxies and clients for ns-3" LANGUAGES CXX)
endif()
set(streaming_version 0.3.0)

file(
  GLOB_RECURSE streaming_sources CONFIGURE_DEPENDS
  RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  ${CMAKE_CURRENT_SOURCE_DIR}/model/*.cc ${CMAKE_CURRENT_SOURCE_DIR}/helper/*.cc
)
# A header is public if its name begins with "streaming-"; all others are internal.
file(
  GLOB_RECURSE streaming_headers CONFIGURE_DEPENDS
  RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  ${CMAKE_CURRENT_SOURCE_DIR}/model/streaming-*.h
  ${CMAKE_CURRENT_SOURCE_DIR}/helper/streaming-*.h
)
set(streaming_dependencies core network internet traffic-control point-to-point csma applications)

if(NOT COMMAND build_lib)
  include(helper/cmake/standalone.cmake)
  return()
endif()

# ns-3 names a module after its folder, whatever that was unpacked as.
get_filename_component(streaming_name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
set_source_files_properties(
  helper/program/settings-file.cc
  PROPERTIES COMPILE_DEFINITIONS
             "STREAMING_VERSION=\"${streaming_version}\";STREAMING_NS3_VERSION=\"${NS3_VER}\""
)
if(NOT streaming_name STREQUAL "streaming-proxy")
  file(
    GENERATE
    OUTPUT ${CMAKE_HEADER_OUTPUT_DIRECTORY}/streaming-proxy-module.h
    CONTENT "#include \"ns3/${streaming_name}-module.h\"\n"
  )
endif()

# ns-3 reaches each header through a stub that it writes only once, so one that has moved is lost.
foreach(header ${streaming_headers})
  get_filename_component(name ${header} NAME)
  set(stub ${CMAKE_HEADER_OUTPUT_DIRECTORY}/${name})
  if(EXISTS ${stub})
    file(STRINGS ${stub} line LIMIT_COUNT 1)
    string(REGEX REPLACE "^#include \"(.*)\"$" "\\1" target "${line}")
    if(NOT EXISTS "${target}")
      file(REMOVE ${stub})
    endif()
  endif()
endforeach()

# ns-3 finds a module's dependencies by reading this call, so they are spelled out.
build_lib(
  LIBNAME ${streaming_name}
  SOURCE_FILES ${streaming_sources}
  HEADER_FILES ${streaming_headers}
  LIBRARIES_TO_LINK
    ${libcore}
    ${libnetwork}
    ${libinternet}
    ${libtraffic-control}
    ${libpoint-to-point}
    ${libcsma}
    ${libapplications}
  TEST_SOURCES
    test/ns3-test-suite.cc
    test/worked/adaptation-examples.cc
    test/worked/cache-examples.cc
    test/worked/delivery-examples.cc
    test/worked/prefetch-examples.cc
)
