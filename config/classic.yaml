# Every strategy as first published, with its errors corrected and all additions off.
# visibility_graph keeps its planner and its tracker, and loses only the guard and the dodge.
# For study and for baselines: with no guard the robot CAN HIT THINGS. Give it after the other files.
# The gains of potential_field and tangent_bug suit the robot in examples/dolly.yaml.
/**:
  ros__parameters:
    goal_approach_distance: 0.0
    guard:
      enabled: false
    dodge:
      enabled: false

/**/potential_field:
  ros__parameters:
    scaled:
      enabled: false
    escape:
      enabled: false
    stuck:
      # The classic speed falls with the distance left: turning to a near goal and creeping up to it
      # can take a minute.
      stall_time: 90.0
      wander_time: 90.0

/**/tangent_bug:
  ros__parameters:
    scaled:
      enabled: false
    side_hysteresis: 0.0
    remember_ends: false
    boundary:
      recheck: false
      turn_back_distance: 0.0
      doors: false

/**/hybrid:
  ros__parameters:
    safety_first: false
    goal_when_clear: false
    steady:
      enabled: false
    scaled:
      enabled: false
    escape:
      enabled: false

/**/fuzzy:
  ros__parameters:
    turn_when_pushed_back: false
    goal_when_no_wall: false
    scaled:
      enabled: false
    escape:
      enabled: false
