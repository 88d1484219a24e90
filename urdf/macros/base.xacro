<?xml version="1.0"?>
<!-- The parts of a differential base. base_link is on the floor, under the middle of the axle.
     Masses are estimates, and inertias are those of uniform solids. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <!-- modern or classic -->
  <xacro:arg name="gazebo" default="modern"/>
  <!-- The ROS namespace, which modern Gazebo's topics repeat. -->
  <xacro:arg name="namespace" default=""/>
  <xacro:property name="classic" value="${'$(arg gazebo)' == 'classic'}"/>
  <xacro:property name="topics" value="${('/' + '$(arg namespace)'.strip('/')).rstrip('/')}"/>

  <material name="black"><color rgba="0.1 0.1 0.1 1"/></material>
  <material name="red"><color rgba="0.8 0.1 0.1 1"/></material>
  <material name="blue"><color rgba="0.1 0.3 0.8 1"/></material>
  <material name="yellow"><color rgba="0.9 0.7 0.1 1"/></material>

  <link name="base_link"/>

  <xacro:macro name="box_inertial" params="mass x y z xyz:='0 0 0'">
    <inertial>
      <origin xyz="${xyz}"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * (y*y + z*z) / 12}" iyy="${mass * (x*x + z*z) / 12}"
               izz="${mass * (x*x + y*y) / 12}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <!-- Fixes a link to the base. Gazebo Classic takes its colour from here, not from the URDF. -->
  <xacro:macro name="mount" params="link xyz:='0 0 0' yaw:=0 colour:=black">
    <joint name="${link}_joint" type="fixed">
      <parent link="base_link"/>
      <child link="${link}"/>
      <origin xyz="${xyz}" rpy="0 0 ${yaw}"/>
    </joint>
    <xacro:paint link="${link}" colour="${colour}"/>
  </xacro:macro>

  <xacro:macro name="paint" params="link colour">
    <xacro:if value="${classic}">
      <gazebo reference="${link}"><material>Gazebo/${colour.title()}</material></gazebo>
    </xacro:if>
  </xacro:macro>

  <!-- A part of the chassis that is both seen and felt. -->
  <xacro:macro name="solid" params="xyz colour *shape">
    <visual>
      <origin xyz="${xyz}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
      <material name="${colour}"/>
    </visual>
    <collision>
      <origin xyz="${xyz}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
    </collision>
  </xacro:macro>

  <!-- Supports sink 0.2 mm into the floor. Rigid ones chatter in Classic, and the wheels creep. -->
  <xacro:macro name="support" params="link friction">
    <gazebo reference="${link}">
      <mu1>${friction}</mu1>
      <mu2>${friction}</mu2>
      <kp>1e7</kp>
      <kd>100</kd>
      <minDepth>0.0002</minDepth>
    </gazebo>
  </xacro:macro>

  <!-- A ball that slides freely. -->
  <xacro:macro name="caster" params="name x radius mass lift:=0">
    <link name="${name}">
      <xacro:box_inertial mass="${mass}" x="${radius}" y="${radius}" z="${radius}"/>
      <xacro:solid xyz="0 0 0" colour="black"><sphere radius="${radius}"/></xacro:solid>
    </link>
    <xacro:mount link="${name}" xyz="${x} 0 ${radius + lift}"/>
    <xacro:support link="${name}" friction="0"/>
  </xacro:macro>

  <!-- It touches the floor with a `tread` that wide, and `flywheel` multiplies its inertia. -->
  <xacro:macro name="wheel" params="name y radius width mass tread x:=0 flywheel:=1">
    <!-- Classic's drive plugin takes at most pi rad/s, and multiplies that by the distance between
         the joints. Joints further out along the same axle raise the limit and change no motion. -->
    <xacro:property name="joint_y" value="${3 * y if classic else y}"/>
    <xacro:property name="across" value="${mass * (3 * radius**2 + width**2) / 12}"/>
    <link name="${name}_wheel">
      <inertial>
        <origin xyz="0 ${y - joint_y} 0"/>
        <mass value="${mass}"/>
        <inertia ixx="${across}" iyy="${flywheel * mass * radius**2 / 2}" izz="${across}"
                 ixy="0" ixz="0" iyz="0"/>
      </inertial>
      <visual>
        <origin xyz="0 ${y - joint_y} 0" rpy="${pi / 2} 0 0"/>
        <geometry><cylinder radius="${radius}" length="${width}"/></geometry>
        <material name="black"/>
      </visual>
      <collision>
        <origin xyz="0 ${y - joint_y} 0" rpy="${pi / 2} 0 0"/>
        <geometry><cylinder radius="${radius}" length="${tread}"/></geometry>
      </collision>
    </link>
    <joint name="${name}_wheel_joint" type="continuous">
      <parent link="base_link"/>
      <child link="${name}_wheel"/>
      <origin xyz="${x} ${joint_y} ${radius}"/>
      <axis xyz="0 1 0"/>
    </joint>
    <xacro:paint link="${name}_wheel" colour="black"/>
  </xacro:macro>

  <!-- What modern Gazebo's drive is told. The rest comes from the macro that calls this. -->
  <xacro:macro name="drive_settings" params="separation radius:=^ max_speed:=^ max_turn_rate:=^
                                             max_acceleration:=^ max_turn_acceleration:=^">
    <left_joint>left_wheel_joint</left_joint>
    <right_joint>right_wheel_joint</right_joint>
    <wheel_radius>${radius}</wheel_radius>
    <wheel_separation>${separation}</wheel_separation>
    <min_linear_velocity>${-max_speed}</min_linear_velocity>
    <max_linear_velocity>${max_speed}</max_linear_velocity>
    <min_angular_velocity>${-max_turn_rate}</min_angular_velocity>
    <max_angular_velocity>${max_turn_rate}</max_angular_velocity>
    <min_linear_acceleration>${-max_acceleration}</min_linear_acceleration>
    <max_linear_acceleration>${max_acceleration}</max_linear_acceleration>
    <min_angular_acceleration>${-max_turn_acceleration}</min_angular_acceleration>
    <max_angular_acceleration>${max_turn_acceleration}</max_angular_acceleration>
    <topic>${topics}/cmd_vel</topic>
  </xacro:macro>

  <!-- Has modern Gazebo publish every wheel's angle, and the true pose. -->
  <xacro:macro name="reporters">
    <plugin name="gz::sim::systems::JointStatePublisher" filename="gz-sim-joint-state-publisher-system">
      <topic>${topics}/joint_states</topic>
      <update_rate>50</update_rate>
    </plugin>
    <plugin name="gz::sim::systems::OdometryPublisher" filename="gz-sim-odometry-publisher-system">
      <odom_topic>${topics}/ground_truth</odom_topic>
      <odom_frame>map</odom_frame>
      <robot_base_frame>base_link</robot_base_frame>
    </plugin>
  </xacro:macro>

  <xacro:macro name="gripping_wheel" params="name y radius:=^ width:=^ mass:=^">
    <!-- A wide tyre would scrub in turns, and a sphere would stick out of the footprint. -->
    <xacro:wheel name="${name}" y="${y}" radius="${radius}" width="${width}" mass="${mass}" tread="0.001"/>
    <!-- Grip enough for the accelerations in config/robots/. -->
    <xacro:support link="${name}_wheel" friction="10"/>
  </xacro:macro>

  <!-- Two wheels and what drives them. In Classic the bridge applies the limits. -->
  <xacro:macro name="drive" params="radius separation width mass max_speed max_turn_rate
                                    max_acceleration max_turn_acceleration">
    <xacro:gripping_wheel name="left" y="${separation / 2}"/>
    <xacro:gripping_wheel name="right" y="${-separation / 2}"/>
    <xacro:if value="${classic}">
      <gazebo>
        <plugin name="drive" filename="libDiffDrivePlugin.so">
          <left_joint>left_wheel_joint</left_joint>
          <right_joint>right_wheel_joint</right_joint>
        </plugin>
      </gazebo>
    </xacro:if>
    <xacro:unless value="${classic}">
      <gazebo>
        <plugin name="gz::sim::systems::DiffDrive" filename="gz-sim-diff-drive-system">
          <xacro:drive_settings separation="${separation}"/>
          <odom_topic>${topics}/odom</odom_topic>
          <tf_topic>${topics}/tf</tf_topic>
          <frame_id>odom</frame_id>
          <child_frame_id>base_link</child_frame_id>
        </plugin>
        <xacro:reporters/>
      </gazebo>
    </xacro:unless>
  </xacro:macro>
</robot>
