# The defaults of tangent_bug, as `reactive_nav parameters --strategy tangent_bug` prints them.
# Edit a copy. The robot has its own file; docs/parameters.md lists the shared parameters.
/**:
  ros__parameters:
    # Gap, beyond the guard's margin, between an obstacle and the disc that the body sweeps when it
    # turns. A narrower passage is a door, or else closed. (from 0 to 2 m)
    boundary.clearance: 0.015
    # Further gap to keep where there is room. (from 0 to 5 m)
    boundary.safety_offset: 0.15
    # How far ahead obstacles count, if the sensor reaches that far. (from 0.3 to 30 m)
    boundary.horizon: 3.0
    # Count a narrow gap as open once the robot has driven through it, and drive a short lap twice
    # before concluding that there is no way.
    boundary.recheck: true
    # Try the other way round when the boundary leads this much further from the goal than it has
    # been. The distance doubles at each turn. 0 never turns back. (from 0 to 1000 m)
    boundary.turn_back_distance: 8.0
    # With a lidar, line up and drive through a straight door that the body fits, though it could
    # not turn in it.
    boundary.doors: true
    # How much cheaper the other end of an obstacle must become to change sides. (from 0 to 10 m)
    side_hysteresis: 0.2
    # Count the end not taken as no nearer than it was seen to be, when it becomes hidden.
    remember_ends: true
    # Take speeds from the robot's limits and the room ahead. When off, the `classic` gains apply.
    scaled.enabled: true
    # Speed per metre to the target. (from 0 to 100 1/s)
    classic.speed_gain: 0.1
    # Speed given up per radian of heading error, and per metre of error in wall distance. (from 0
    # to 100 m/s)
    classic.slowing_gain: 0.3
    # Turn rate per radian of heading error. (from 0 to 100 1/s)
    classic.turn_gain: 0.8
    # Speed added on the way to a discontinuity, which is passed and not stopped at. (from 0 to 10
    # m/s)
    classic.passing_speed: 0.2
    # Speed along a wall, before slowing. (from 0 to 10 m/s)
    classic.wall_speed: 0.8
    # Distance to keep from a wall. (from 0 to 20 m)
    classic.wall_distance: 1.0
    # Turn rate per radian between the heading and the wall. (from 0 to 100 1/s)
    classic.wall_angle_gain: 0.5
    # Turn rate per metre of error in wall distance. (from 0 to 100 rad/(m·s))
    classic.wall_distance_gain: 0.2
