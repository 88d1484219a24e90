"""Turns a plan into the actions of ROS's launch system."""

import atexit
import contextlib
import os
import shlex
import shutil
import signal
import tempfile
from collections.abc import Callable
from pathlib import Path

import launch.logging
import launch_ros.actions
from ament_index_python.packages import get_package_share_path
from launch.actions import (
    DeclareLaunchArgument,
    EmitEvent,
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
    RegisterEventHandler,
    SetEnvironmentVariable,
)
from launch.event_handlers import OnProcessExit, OnProcessStart, OnShutdown
from launch.events import Shutdown, matches_action
from launch.events.process import ProcessExited, ProcessStarted, SignalProcess
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription

from . import PACKAGE
from .arguments import Arguments, Declarations, LaunchError
from .programs import Command, Gazebo, Node, Plan, Role
from .screen import FalseAlarms

ExitHandler = Callable[[ProcessExited, LaunchContext], list[Action]]


def describe(
    declarations: Declarations, make_plan: Callable[[Arguments, Path], Plan]
) -> LaunchDescription:
    """`make_plan` is given a folder for files that last as long as the launch."""

    def start(context: LaunchContext) -> list[Action]:
        folder = tempfile.mkdtemp(prefix="reactive_nav_")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        arguments = Arguments(context.launch_configurations)
        plan = unless_interrupted(lambda: make_plan(arguments, Path(folder)))
        if not plan:
            return []
        return [
            hide_false_alarms(plan),
            RegisterEventHandler(OnProcessStart(on_start=interrupt_latecomer)),
            *(LogInfo(msg=note) for note in plan.notes),
            *(SetEnvironmentVariable(name, value) for name, value in plan.environment.items()),
            *(start_program(plan, program) for program in plan.programs),
        ]

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in declarations.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def unless_interrupted(make_plan: Callable[[], Plan]) -> Plan | None:
    """The checked plan. What started after a Ctrl-C during the checks would never hear of it."""
    interrupts: list[int] = []
    # The launch learns of the signal through its wakeup socket. This handler stays, since a
    # KeyboardInterrupt while it starts a program makes it hang, or end and leave that running.
    signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    try:
        plan = make_plan()
        plan.check()
    except LaunchError:
        if not interrupts:
            raise
    return None if interrupts else plan


def interrupt_latecomer(event: ProcessStarted, context: LaunchContext) -> None:
    """A program that starts just after Ctrl-C has missed it."""
    if context.is_shutdown:
        with contextlib.suppress(OSError):
            os.kill(event.pid, signal.SIGINT)


def hide_false_alarms(plan: Plan) -> Action:
    own = {node.executable for node in plan.nodes() if node.package == PACKAGE}
    others = {"gazebo", *(node.executable for node in plan.nodes())} - own
    alarms = FalseAlarms(own | {PACKAGE}, others)
    launch.logging.launch_config.get_screen_handler().addFilter(alarms)

    def on_shutdown(event: Shutdown, _: LaunchContext) -> None:
        alarms.is_ending = True
        alarms.is_interrupted |= event.due_to_sigint

    return RegisterEventHandler(OnShutdown(on_shutdown=on_shutdown))


def start_program(plan: Plan, program: Node | Command | Gazebo) -> Action:
    if isinstance(program, Gazebo):
        return start_gazebo(program)
    if isinstance(program, Command):
        on_exit = exit_handler(Path(program.words[0]).name, Role.ESSENTIAL)
        return ExecuteProcess(cmd=program.words, output="screen", on_exit=on_exit)
    # launch_ros would read text as YAML, and so take a world called `1` for a number.
    values = {
        name: ParameterValue(value, value_type=str) if isinstance(value, str) else value
        for name, value in program.parameters.items()
    }
    return launch_ros.actions.Node(
        package=program.package,
        executable=program.executable,
        namespace=plan.namespace or None,
        parameters=[*program.files, values] if values else program.files,
        remappings=list((plan.remappings | program.remappings).items()),
        arguments=program.arguments,
        output="screen",
        on_exit=exit_handler(program.executable, program.role),
    )


def start_gazebo(gazebo: Gazebo) -> Action:
    """ros_gz's launch file knows each release's command, and the paths that packages export."""
    flags, on_exit = shlex.join(gazebo.flags), exit_handler(gazebo.name, gazebo.role)

    def on_any_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
        return on_exit(event, context) if flags in event.cmd else []

    def on_any_start(event: ProcessStarted, _: LaunchContext) -> list[Action]:
        if flags not in event.cmd or gazebo.role is not Role.SERVER:
            return []
        # A server that is still loading forgets a polite request, and it has nothing to save.
        kill = SignalProcess(
            signal_number=signal.SIGKILL, process_matcher=matches_action(event.action)
        )
        return [RegisterEventHandler(OnShutdown(on_shutdown=[EmitEvent(event=kill)]))]

    handlers = [OnProcessStart(on_start=on_any_start), OnProcessExit(on_exit=on_any_exit)]
    include = IncludeLaunchDescription(
        str(get_package_share_path("ros_gz_sim") / "launch" / "gz_sim.launch.py"),
        launch_arguments=[("gz_args", flags)],
    )
    return GroupAction(
        [*map(RegisterEventHandler, handlers), include],
        # It starts Gazebo through a shell, at which the launch's signals would otherwise stop.
        launch_configurations={"launch-prefix": "exec", "launch-prefix-filter": ""},
    )


def exit_handler(name: str, role: Role) -> ExitHandler:
    def on_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
        status = event.returncode
        if context.is_shutdown or not role.ends_launch(status):
            return []
        if role.fails_launch(status):
            # Only an exception gives the launch a status other than 0.
            raise LaunchError(f"{name} has ended with status {status}; its last words are above")
        return [EmitEvent(event=Shutdown(reason=f"{name} has ended"))]

    return on_exit
