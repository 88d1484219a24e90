# The defaults of fuzzy, as `reactive_nav parameters --strategy fuzzy` prints them.
# Edit a copy. The robot has its own file; docs/parameters.md lists the shared parameters.
/**:
  ros__parameters:
    # Weight of avoidance against the goal. (from 0 to 100)
    avoidance_gain: 1.6
    # Time without progress for wall following to go from no say to all of it. (from 0.1 to 100 s)
    ramp_time: 3.0
    # Turn on the spot when the fused vector points backward. The rule table alone drives forward
    # then, into the wall that caused it.
    turn_when_pushed_back: true
    # Give wall following no say while there is no wall to follow. It asks for nothing then, and
    # would silence the goal.
    goal_when_no_wall: true
    # The ranges near, middle, far and clear. In all these lists a set is three numbers: left foot,
    # peak, right foot. (from -10 to 10 m)
    sets.distance: [-0.4, 0.0, 0.4, 0.1, 0.4, 0.7, 0.4, 0.6, 0.8, 0.7, 0.8, 0.9]
    # The seven pushes that avoidance concludes, from −1 to 1. (from -10 to 10)
    sets.push: [-1.3333333333333333, -1.0, -0.6666666666666667, -1.0, -0.6666666666666667, -0.33333333333333337, -0.6666666666666667, -0.33333333333333337, 0.0, -0.33333333333333337, 0.0, 0.33333333333333326, 0.0, 0.33333333333333326, 0.6666666666666665, 0.33333333333333326, 0.6666666666666665, 1.0, 0.6666666666666665, 1.0, 1.333333333333333]
    # The speeds that avoidance concludes: slow, medium and fast, from 0 to 1. (from -10 to 10)
    sets.advised_speed: [0.0, 0.3333333333333333, 0.6666666666666666, 0.3333333333333333, 0.6666666666666666, 1.0, 0.6666666666666666, 1.0, 1.3333333333333333]
    # What wall following concludes: negative, zero and positive. (from -10 to 10)
    sets.wall: [-0.6666666666666666, -0.3333333333333333, 0.0, -0.3333333333333333, 0.0, 0.3333333333333333, 0.0, 0.3333333333333333, 0.6666666666666667]
    # How the follower reads each part of the fused vector, from −1 to 1. (from -10 to 10)
    sets.vector: [-1.25, -1.0, -0.75, -1.0, -0.75, -0.5, -0.75, -0.5, -0.25, -0.5, -0.25, 0.0, -0.5, 0.0, 0.5, 0.0, 0.25, 0.5, 0.25, 0.5, 0.75, 0.5, 0.75, 1.0, 0.75, 1.0, 1.25]
    # How the follower reads the advised speed: slow, medium and fast. (from -10 to 10)
    sets.speed: [-0.5, 0.0, 0.5, 0.0, 0.5, 1.0, 0.5, 1.0, 1.5]
    # The nine wheel efforts that the follower concludes, from −1 to 1. (from -10 to 10)
    sets.wheel: [-1.25, -1.0, -0.75, -1.0, -0.75, -0.5, -0.75, -0.5, -0.25, -0.5, -0.25, 0.0, -0.25, 0.0, 0.25, 0.0, 0.25, 0.5, 0.25, 0.5, 0.75, 0.5, 0.75, 1.0, 0.75, 1.0, 1.25]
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
