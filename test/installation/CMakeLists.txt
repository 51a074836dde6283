# A program outside the checkout, as a user would write it.
cmake_minimum_required(VERSION 3.18)
project(my-study CXX)

find_package(streaming-proxy REQUIRED)
add_executable(my-study streaming-patching.cc)
target_link_libraries(my-study ns3::libstreaming-proxy)
