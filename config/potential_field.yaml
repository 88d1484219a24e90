# The defaults of potential_field, as `reactive_nav parameters --strategy potential_field` prints them.
# Edit a copy. The robot has its own file; docs/parameters.md lists the shared parameters.
/**:
  ros__parameters:
    # The exponent γ of the repulsive potential. Higher makes obstacles harder. (from 1 to 8)
    gamma: 2.0
    # Measure the field from the body in body radii, with a pull of 1, and take speeds from the
    # robot's limits. When off, the `classic` gains apply.
    scaled.enabled: true
    # Push per radian of obstacle. (from 0 to 100)
    scaled.repulsion_gain: 0.15
    # Gap beyond which an obstacle does not push. (from 0.1 to 100 body radii)
    scaled.influence: 3.0
    # Pull per metre to the goal. (from 0 to 100 1/m)
    classic.attraction_gain: 0.3
    # Push per radian of obstacle. 76.4 is 1.2 for each of 200 beams over a half turn. (from 0 to
    # 10000)
    classic.repulsion_gain: 76.4
    # Distance beyond which an obstacle does not push. (from 0.05 to 100 m)
    classic.influence: 4.0
    # Speed per unit of force. (from 0 to 100 m/s)
    classic.speed_gain: 0.2
    # Speed given up per radian of heading error. (from 0 to 100 m/s)
    classic.slowing_gain: 0.2
    # Turn rate per radian of heading error. (from 0 to 100 1/s)
    classic.turn_gain: 0.2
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
