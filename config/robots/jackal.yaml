# The Clearpath Jackal, with the lidar and the limits of the BARN benchmark. Its controller allows
# 20 m/s² and 25 rad/s², but friction gives the body only the accelerations below.
/**:
  ros__parameters:
    robot:
      footprint: [0.229, 0.208, -0.229, 0.208, -0.229, -0.208, 0.229, -0.208]
      max_speed: 2.0
      max_turn_rate: 4.0
      max_acceleration: 3.6
      max_turn_acceleration: 8.0
      command_delay: 0.05
      wheel_radius: 0.098
      wheel_separation: 0.376
      skid_pivot: 0.13
    sensor:
      x: 0.055
    # Only the simulator reads these.
    sim:
      height: 0.33
      skid:
        turn_gain: 1.35
        pivot: 0.13
        traction: 4.9
      scan:
        height: 0.305
        beams: 720
        angle_min: -2.35619
        angle_max: 2.35619
        range_min: 0.1
        range_max: 30.0
        rate: 50.0
        noise: 0.001
