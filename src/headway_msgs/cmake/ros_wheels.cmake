# Lets this package build against ROS installed from Python wheels. On a ROS distribution it changes nothing.

# No setup script announces the wheels' prefix; it lies four folders above the ament_package module.
macro(headway_find_ros_wheels)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  execute_process(
    COMMAND "${Python3_EXECUTABLE}" -c
            "import ament_package, pathlib; print(pathlib.Path(ament_package.__file__).parents[4])"
    OUTPUT_VARIABLE ros_prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(EXISTS "${ros_prefix}/share/ament_cmake" AND NOT "$ENV{AMENT_PREFIX_PATH}" MATCHES "${ros_prefix}")
    list(APPEND CMAKE_PREFIX_PATH "${ros_prefix}")
    set(ENV{AMENT_PREFIX_PATH} "${ros_prefix}:$ENV{AMENT_PREFIX_PATH}")
  endif()
endmacro()

# The wheels' targets name folders of the machine that built them, which CMake refuses.
function(headway_drop_missing_include_directories)
  get_directory_property(targets IMPORTED_TARGETS)
  list(FILTER targets INCLUDE REGEX "__rosidl_generator_py$")
  foreach(target IN LISTS targets)
    get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
    set(present "")
    foreach(folder IN LISTS folders)
      if(EXISTS "${folder}")
        list(APPEND present "${folder}")
      endif()
    endforeach()
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${present}")
  endforeach()
endfunction()
