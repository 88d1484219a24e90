<?xml version="1.0"?>
<!-- The Clearpath Jackal with the masses, friction, controller and lidar that BARN gives it.
     It skids on four wheels. For a robot with two, copy turtlebot3.urdf.xacro. -->
<robot name="jackal" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="macros/base.xacro"/>
  <xacro:include filename="macros/skid_drive.xacro"/>
  <xacro:include filename="macros/sensors.xacro"/>

  <link name="chassis">
    <inertial>
      <origin xyz="0.012 0.002 0.1305"/>
      <mass value="16.523"/>
      <inertia ixx="0.3136" iyy="0.3922" izz="0.4485" ixy="-0.0008" ixz="0.0164" iyz="-0.0009"/>
    </inertial>
    <xacro:solid xyz="0 0 0.1555" colour="yellow"><box size="0.42 0.31 0.184"/></xacro:solid>
    <!-- The rectangle round the wheels, so that the bumper feels whatever they would touch. -->
    <collision>
      <origin xyz="0 0 0.098"/>
      <geometry><box size="0.458 0.416 0.06"/></geometry>
    </collision>
  </link>
  <xacro:mount link="chassis" colour="yellow"/>
  <xacro:bumper solids="2"/>
  <xacro:skid_drive radius="0.098" separation="0.376" wheelbase="0.262" width="0.04" mass="0.477"
                    friction="0.5" multiplier="1.5" max_speed="2.0" max_turn_rate="4.0"
                    max_acceleration="20.0" max_turn_acceleration="25.0"/>
  <xacro:imu z="0.2"/>
  <xacro:lidar x="0.055" z="0.305" stand="0.052" mass="1.1" beams="720" angle_min="-2.35619"
               angle_max="2.35619" range_min="0.1" range_max="30.0" rate="50" noise="0.001"/>
</robot>
