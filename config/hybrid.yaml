# The defaults of hybrid, as `reactive_nav parameters --strategy hybrid` prints them.
# Edit a copy. The robot has its own file; docs/parameters.md lists the shared parameters.
/**:
  ros__parameters:
    # A range below this means that there is an obstacle. (from 0 to 0.8 m)
    obstacle_distance: 0.75
    # A range below this is unsafe. (from 0 to 0.8 m)
    unsafe_distance: 0.25
    # The robot is progressing while it is within this of its least distance to the goal. (from 0 to
    # 1 m)
    progress_tolerance: 0.02
    # Weight of each sensor in the avoidance vector, left to right. (from 0 to 100)
    behaviours.sensor_gains: [0.7, 2.0, 1.2, 2.0, 0.7]
    # Taken off the forward part of the avoidance vector, so that obstacles can reverse it. (from 0
    # to 100 m)
    behaviours.equilibrium: 2.4
    # Share of the goal in the blend. Avoidance has the rest. (from 0 to 1)
    behaviours.goal_share: 0.3
    # Distance from the axle to keep to a wall. (from 0.1 to 0.9 m)
    behaviours.wall_distance: 0.5
    # How hard an error in wall distance bends the heading. (from 0 to 100 1/m)
    behaviours.wall_gain: 5.5
    # P, I and D gains of the heading. (from 0 to 100)
    heading_pid: [4.0, 0.01, 0.01]
    # P, I and D gains of the heading along a wall. (from 0 to 100)
    wall_pid: [2.0, 0.0, 0.0]
    # Share of the top speed asked for when going to the goal, avoiding, blending and following a
    # wall. (from 0 to 1)
    speed_shares: [1.0, 1.0, 1.0, 1.0]
    # React to obstacles in every state, with or without progress, and afterwards go back to the
    # wall that was being followed.
    safety_first: true
    # Blend in no avoidance while nothing is in range. It points straight ahead then, and outweighs
    # a goal that is behind.
    goal_when_clear: true
    # Prevent chattering, by hysteresis, a dwell time, and keeping to one way of turning.
    steady.enabled: true
    # How far past its threshold a range must recover to end the condition. (from 0 to 0.5 m)
    steady.hysteresis: 0.03
    # Least time in a state, unless the way becomes unsafe. (from 0 to 10 s)
    steady.dwell_time: 0.3
    # Measure ranges from this robot's body, and slow to what its brakes and the room ahead allow.
    # When off, every robot is taken for a TM4C.
    scaled.enabled: true
    # Factor on all distances kept from obstacles when the sensor is a lidar, which leaves no blind
    # gaps to allow for. (from 0.1 to 10)
    scaled.lidar_reach: 0.7
    # A lidar return at the edge of its sector counts as this share further away. A wall then reads
    # as it would along the five axes, which is what tells its direction. (from 0 to 1)
    scaled.edge_discount: 0.3
    # Leave a local minimum by following the obstacle's boundary to a place nearer the goal.
    escape.enabled: true
    # How long the robot may linger in one place, besides the time of a half turn. (from 0.1 to 600
    # s)
    escape.patience: 0.5
    # How far it may drive without getting nearer the goal. (from 0.1 to 1000 m)
    escape.allowance: 1.0
    # Gap, beyond the guard's margin, between an obstacle and the disc that the body sweeps when it
    # turns. A narrower passage is a door, or else closed. (from 0 to 2 m)
    escape.boundary.clearance: 0.015
    # Further gap to keep where there is room. (from 0 to 5 m)
    escape.boundary.safety_offset: 0.15
    # How far ahead obstacles count, if the sensor reaches that far. (from 0.3 to 30 m)
    escape.boundary.horizon: 3.0
    # Count a narrow gap as open once the robot has driven through it, and drive a short lap twice
    # before concluding that there is no way.
    escape.boundary.recheck: true
    # Try the other way round when the boundary leads this much further from the goal than it has
    # been. The distance doubles at each turn. 0 never turns back. (from 0 to 1000 m)
    escape.boundary.turn_back_distance: 8.0
    # With a lidar, line up and drive through a straight door that the body fits, though it could
    # not turn in it.
    escape.boundary.doors: true
