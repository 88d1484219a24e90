<?xml version="1.0"?>
<!-- Sensors for both Gazebos. Include base.xacro first. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:macro name="output" params="topic frame rate">
    <always_on>true</always_on>
    <update_rate>${rate}</update_rate>
    <xacro:unless value="${classic}">
      <topic>${topics}/${topic}</topic>
      <gz_frame_id>${frame}</gz_frame_id>
    </xacro:unless>
  </xacro:macro>

  <!-- The robot's scan: a level fan of beams from the link `laser`. -->
  <xacro:macro name="fan" params="beams angle_min angle_max range_min range_max rate noise">
    <!-- Modern Gazebo renders a cube round the lidar. A beam that lies exactly on one of its edges,
         as at 45 degrees, reads the next edge's range, so the fan is turned off them. -->
    <xacro:property name="turn" value="${0 if classic else 0.001}"/>
    <gazebo reference="laser">
      <sensor name="scan" type="${'ray' if classic else 'gpu_lidar'}">
        <xacro:output topic="scan" frame="laser" rate="${rate}"/>
        <visualize>true</visualize>
        <ray>
          <scan>
            <horizontal>
              <samples>${beams}</samples>
              <min_angle>${angle_min + turn}</min_angle>
              <max_angle>${angle_max + turn}</max_angle>
            </horizontal>
          </scan>
          <!-- Classic sees through what is nearer than the minimum, so there the bridge applies it. -->
          <range><min>${0 if classic else range_min}</min><max>${range_max}</max></range>
          <noise><type>gaussian</type><mean>0</mean><stddev>${noise}</stddev></noise>
        </ray>
      </sensor>
    </gazebo>
  </xacro:macro>

  <!-- Housings stay below their beams, since modern Gazebo's beams would hit them. -->
  <xacro:macro name="lidar" params="x z stand beams angle_min angle_max range_min range_max rate noise mass:=0.1">
    <link name="laser">
      <xacro:box_inertial mass="${mass}" x="0.06" y="0.06" z="${stand}" xyz="0 0 ${-stand / 2}"/>
      <visual>
        <origin xyz="0 0 ${-stand / 2 - 0.005}"/>
        <geometry><cylinder radius="0.03" length="${stand}"/></geometry>
        <material name="black"/>
      </visual>
    </link>
    <xacro:mount link="laser" xyz="${x} 0 ${z}"/>
    <xacro:fan beams="${beams}" angle_min="${angle_min}" angle_max="${angle_max}"
               range_min="${range_min}" range_max="${range_max}" rate="${rate}" noise="${noise}"/>
  </xacro:macro>

  <xacro:macro name="infrared_sensor" params="name angle x:=^ z:=^ radius:=^">
    <link name="${name}">
      <xacro:box_inertial mass="0.004" x="0.013" y="0.03" z="0.008"/>
      <visual>
        <origin xyz="-0.0065 0 -0.006"/>
        <geometry><box size="0.013 0.03 0.008"/></geometry>
        <material name="black"/>
      </visual>
    </link>
    <xacro:mount link="${name}" xyz="${x + radius * cos(angle)} ${radius * sin(angle)} ${z}" yaw="${angle}"/>
  </xacro:macro>

  <!-- Five Sharp GP2Y0A21 (0.1 to 0.8 m) that face out from a circle, read as one scan from its centre. -->
  <xacro:macro name="infrared_ring" params="x z radius noise scan">
    <xacro:infrared_sensor name="ir_left" angle="${pi / 2}"/>
    <xacro:infrared_sensor name="ir_front_left" angle="${pi / 4}"/>
    <xacro:infrared_sensor name="ir_front" angle="0"/>
    <xacro:infrared_sensor name="ir_front_right" angle="${-pi / 4}"/>
    <xacro:infrared_sensor name="ir_right" angle="${-pi / 2}"/>
    <xacro:if value="${scan}">
      <link name="laser"/>
      <xacro:mount link="laser" xyz="${x} 0 ${z}"/>
      <xacro:fan beams="5" angle_min="${-pi / 2}" angle_max="${pi / 2}"
                 range_min="${0.1 + radius}" range_max="${0.8 + radius}" rate="10" noise="${noise}"/>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="imu" params="z">
    <link name="imu_link"/>
    <xacro:mount link="imu_link" xyz="0 0 ${z}"/>
    <gazebo reference="imu_link">
      <sensor name="imu" type="imu"><xacro:output topic="imu" frame="imu_link" rate="100"/></sensor>
    </gazebo>
  </xacro:macro>

  <xacro:macro name="bumper_parts" params="count">
    <!-- The names that SDFormat gives to the chassis's collisions as it merges them into base_link.
         It counts in the order of the joints' names, so no solid link's may sort before chassis_joint. -->
    <collision>base_link_fixed_joint_lump__chassis_collision${'_%d' % (count - 1) if count > 1 else ''}</collision>
    <xacro:if value="${count > 1}"><xacro:bumper_parts count="${count - 1}"/></xacro:if>
  </xacro:macro>

  <!-- Feels whatever touches the link `chassis`, which has `solids` collisions. -->
  <xacro:macro name="bumper" params="solids">
    <gazebo reference="chassis">
      <sensor name="bumper" type="contact">
        <always_on>true</always_on>
        <update_rate>100</update_rate>
        <contact>
          <xacro:bumper_parts count="${solids}"/>
          <xacro:unless value="${classic}"><topic>${topics}/contacts</topic></xacro:unless>
        </contact>
      </sensor>
    </gazebo>
  </xacro:macro>
</robot>
