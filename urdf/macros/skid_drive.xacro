<?xml version="1.0"?>
<!-- Four wheels that steer by skidding. Include base.xacro first. base_link is on the floor,
     midway between the axles. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:macro name="skid_wheel" params="name x y radius:=^ width:=^ mass:=^ friction:=^">
    <!-- Classic's drive plugin sets a wheel's speed and is no motor. With three times its inertia
         the wheel holds that speed against friction, as a motor would. -->
    <xacro:wheel name="${name}" x="${x}" y="${y}" radius="${radius}" width="${width}" mass="${mass}"
                 tread="${width}" flywheel="${3 if classic else 1}"/>
    <gazebo reference="${name}_wheel">
      <mu1>${friction}</mu1>
      <mu2>${friction}</mu2>
      <fdir1>1 0 0</fdir1>
      <kp>1e7</kp>
      <kd>1</kd>
    </gazebo>
  </xacro:macro>

  <!-- The controller takes the wheels to be `multiplier` times as far apart as they are. Its
       accelerations are those of the wheels: friction limits the body's. -->
  <xacro:macro name="skid_drive" params="radius separation wheelbase width mass friction multiplier
                                         max_speed max_turn_rate max_acceleration max_turn_acceleration">
    <xacro:skid_wheel name="left" x="${wheelbase / 2}" y="${separation / 2}"/>
    <xacro:skid_wheel name="right" x="${wheelbase / 2}" y="${-separation / 2}"/>
    <xacro:skid_wheel name="rear_left" x="${-wheelbase / 2}" y="${separation / 2}"/>
    <xacro:skid_wheel name="rear_right" x="${-wheelbase / 2}" y="${-separation / 2}"/>
    <xacro:if value="${classic}">
      <gazebo>
        <plugin name="drive" filename="libDiffDrivePlugin.so">
          <left_joint>left_wheel_joint</left_joint>
          <right_joint>right_wheel_joint</right_joint>
          <!-- The bridge reads these, in place of the robot file's. -->
          <wheel_separation>${multiplier * separation}</wheel_separation>
          <max_linear_acceleration>${max_acceleration}</max_linear_acceleration>
          <max_angular_acceleration>${max_turn_acceleration}</max_angular_acceleration>
        </plugin>
        <plugin name="rear_drive" filename="libDiffDrivePlugin.so">
          <left_joint>rear_left_wheel_joint</left_joint>
          <right_joint>rear_right_wheel_joint</right_joint>
        </plugin>
      </gazebo>
    </xacro:if>
    <xacro:unless value="${classic}">
      <gazebo>
        <plugin name="gz::sim::systems::DiffDrive" filename="gz-sim-diff-drive-system">
          <left_joint>rear_left_wheel_joint</left_joint>
          <right_joint>rear_right_wheel_joint</right_joint>
          <xacro:drive_settings separation="${multiplier * separation}"/>
        </plugin>
        <!-- Skidding wheels cannot tell the heading, so odometry is the true pose. -->
        <plugin name="gz::sim::systems::OdometryPublisher" filename="gz-sim-odometry-publisher-system">
          <odom_topic>${topics}/odom</odom_topic>
          <tf_topic>${topics}/tf</tf_topic>
          <odom_frame>odom</odom_frame>
          <robot_base_frame>base_link</robot_base_frame>
        </plugin>
        <xacro:reporters/>
      </gazebo>
    </xacro:unless>
  </xacro:macro>
</robot>
