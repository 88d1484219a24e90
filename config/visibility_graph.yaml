# The defaults of visibility_graph, as `reactive_nav parameters --strategy visibility_graph` prints them.
# Edit a copy. The robot has its own file; docs/parameters.md lists the shared parameters.
/**:
  ros__parameters:
    # What drives along the path: the tracker, or a reactive strategy that is handed one waypoint at
    # a time. That strategy's parameters go under its name, as in `potential_field.gamma`. (one of
    # tracker, potential_field, tangent_bug, hybrid, fuzzy)
    follower: "tracker"
    # Width of a cell. Changing it starts a new map. (from 0.02 to 0.2 m)
    map.resolution: 0.05
    # Returns from further away are not mapped. (from 0.5 to 50 m)
    map.range: 12.0
    # Least time between updates of the map and the path. (from 0 to 2 s)
    planner.period: 0.07
    # How far to keep from obstacles where there is room, beyond what the body and the guard need.
    # At 0 the robot follows the shortest path. (from 0 to 2 m)
    planner.clearance: 0.25
    # When the ways with room to turn round in are closed or far longer, also take gaps that fit
    # only the body's width.
    planner.squeeze: true
    # Where the tracker gets no further, search for a way with the body's real outline, to and fro
    # if need be.
    planner.manoeuvre: true
    # How long there must be no path before the goal is `unreachable`. (from 0 to 600 s)
    planner.patience: 2.0
    # Most acceleration to plan with, along the path and across it, unless something that moves is
    # near. The robot's own limit always holds. (from 0.05 to 20 m/s²)
    tracker.acceleration: 2.5
    # How far ahead to aim, besides the robot's reaction time. (from 0.05 to 5 s)
    tracker.lookahead_time: 0.25
    # Beside an obstacle, the speed is the spare room divided by this and the reaction time. (from 0
    # to 5 s)
    tracker.passing_time: 0.06
