cmake_minimum_required(VERSION 3.16)
project(nav2_msgs)

find_package(ament_cmake REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(rosidl_default_generators REQUIRED)

file(GLOB messages RELATIVE "${CMAKE_SOURCE_DIR}" msg/*)
file(GLOB others RELATIVE "${CMAKE_SOURCE_DIR}" action/* srv/*)
rosidl_generate_interfaces(nav2_msgs ${messages} ${others}
  DEPENDENCIES geometry_msgs nav_msgs std_msgs)

# The C++ is compiled in one piece, or most of the time would go into reading the same headers.
# That needs the messages to come before what uses them.
foreach(support IN ITEMS c cpp fastrtps_c fastrtps_cpp introspection_cpp)
  set_target_properties(nav2_msgs__rosidl_typesupport_${support} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endforeach()

ament_package()
