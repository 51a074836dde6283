# The build against an installed ns-3: library, examples, tests, installation and package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

option(STREAMING_EXAMPLES "Build the examples beside the simulator" OFF)
option(STREAMING_TESTS "Build the tests and benchmarks, and the examples that they run" OFF)
option(STREAMING_WERROR "Treat warnings as errors" OFF)
option(STREAMING_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2" CACHE STRING "Flags of a release build" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(ns3 REQUIRED)
# ns-3's headers need the standard that it was built with, which its package does not state.
if(ns3_VERSION MATCHES "dev" OR ns3_VERSION VERSION_GREATER_EQUAL 3.46)
  set(ns3_standard 23)
elseif(ns3_VERSION VERSION_GREATER_EQUAL 3.41)
  set(ns3_standard 20)
else()
  set(ns3_standard 17)
endif()
set(CMAKE_CXX_STANDARD ${ns3_standard} CACHE STRING "C++ standard; that of the installed ns-3")
# Earlier releases name their targets ns3::libcore, and later ones ns3::core.
if(TARGET ns3::libcore)
  set(ns3_prefix ns3::lib)
else()
  set(ns3_prefix ns3::)
endif()
list(TRANSFORM streaming_dependencies PREPEND ${ns3_prefix})

add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${STREAMING_WERROR}>:-Werror>)
if(STREAMING_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_definitions(NS3_ASSERT_ENABLE _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# As in an ns-3 tree, all public headers are reached through one flat folder.
set(include_folder ${PROJECT_BINARY_DIR}/include)
set(module_header "")
file(MAKE_DIRECTORY ${include_folder}/ns3)
foreach(header ${streaming_headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${header} ${include_folder}/ns3/${name} SYMBOLIC)
  string(APPEND module_header "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT ${include_folder}/ns3/streaming-proxy-module.h CONTENT "${module_header}")

# Shared, because a scheme registers itself and nothing else refers to it.
add_library(streaming-proxy SHARED ${streaming_sources})
add_library(ns3::libstreaming-proxy ALIAS streaming-proxy)
set_target_properties(
  streaming-proxy PROPERTIES OUTPUT_NAME ns3-streaming-proxy EXPORT_NAME libstreaming-proxy
                             VERSION ${streaming_version} SOVERSION 0
)
target_include_directories(
  streaming-proxy PUBLIC $<BUILD_INTERFACE:${include_folder}>
                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
)
target_compile_features(streaming-proxy PUBLIC cxx_std_${ns3_standard})
# So that NS_LOG works, as it does in Debian's ns-3.
target_compile_definitions(streaming-proxy PRIVATE NS3_LOG_ENABLE)
target_compile_options(streaming-proxy PRIVATE -fno-semantic-interposition)
target_link_options(streaming-proxy PRIVATE -Wl,-Bsymbolic-functions)
target_link_libraries(streaming-proxy PUBLIC ${streaming_dependencies})
target_precompile_headers(
  streaming-proxy PRIVATE <ns3/object.h> <ns3/nstime.h> <ns3/packet.h> <ns3/log.h>
  <ns3/traced-callback.h> <ns3/string.h> <cmath> <deque> <functional> <unordered_map>
)
set_source_files_properties(
  helper/program/settings-file.cc
  PROPERTIES COMPILE_DEFINITIONS
             "STREAMING_VERSION=\"${streaming_version}\";STREAMING_NS3_VERSION=\"${ns3_VERSION}\""
             SKIP_PRECOMPILE_HEADERS ON
)

add_subdirectory(examples)
if(STREAMING_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/streaming-proxy)
file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(streaming-sim PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_program}")
install(TARGETS streaming-proxy EXPORT streaming-proxy-targets)
install(TARGETS streaming-sim)
install(FILES ${streaming_headers} ${include_folder}/ns3/streaming-proxy-module.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3
)
install(FILES README.md LICENSE TYPE DOC)
install(EXPORT streaming-proxy-targets NAMESPACE ns3:: DESTINATION ${package_folder})
write_basic_package_version_file(
  streaming-proxy-config-version.cmake VERSION ${streaming_version} COMPATIBILITY AnyNewerVersion
)
install(FILES helper/cmake/streaming-proxy-config.cmake
              ${PROJECT_BINARY_DIR}/streaming-proxy-config-version.cmake
        DESTINATION ${package_folder}
)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_VERSION ${streaming_version})
set(CPACK_PACKAGE_CONTACT "The streaming-proxy maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# Debian's ns-3 targets name files of the others without depending on them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libns3-dev (>= 3.37), ns3, libboost-dev, libgsl-dev, libsqlite3-dev, libxml2-dev, libpython3-dev"
)
# The library works only with the ns-3 that it was built against.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gnuplot-nox)
include(CPack)
