include(CMakeFindDependencyMacro)
find_dependency(ns3)
include("${CMAKE_CURRENT_LIST_DIR}/streaming-proxy-targets.cmake")
