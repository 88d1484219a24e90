"""The board's image on the emulator, in the board's own time."""

import math

import pytest
from emulator.board import Board
from emulator.body import Body
from emulator.host import Host
from emulator.world import box

BANNER = b"Bluetooth Inicializado."
OFF = [0, 0]


def connect(image, walls=()):
    host = Host(Board(image, Body(list(walls))))
    host.run(0.1)
    host.greet()
    host.run(0.3)
    return host, host.board, host.board.body


def test_it_boots_at_120_mhz_with_the_motors_off_and_keeps_time(image):
    host, board, _ = connect(image)
    assert not board.run(1, until=lambda: board.duties != OFF)
    host.listen()
    assert board.bus.system.clock_hz == 120e6 and board.resets == 0
    assert host.lines[0] == BANNER
    # A line of telemetry is 60 ms on the wire, and the next follows in 100.
    assert 50 < board.milliseconds - host.telemetry[-1].milliseconds < 170


def test_each_sensor_reads_its_own_side(image):
    host, _, _ = connect(image, box(-1, -0.5, 0.68, 0.3))
    diagonal = math.sqrt(2)
    expected = [reach - 0.08 for reach in (0.3, 0.3 * diagonal, 0.6, 0.5 * diagonal, 0.5)]
    assert host.telemetry[-1].ranges == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(("speed", "turn_rate"), [(0.35, 0.8), (-0.3, 0.0)])
def test_it_drives_as_told_and_odometry_follows(image, speed, turn_rate):
    host, board, body = connect(image)
    host.drive(speed, turn_rate)
    host.run(2)
    assert body.speeds == pytest.approx([speed - 0.09 * turn_rate, speed + 0.09 * turn_rate], 0.05)
    host.drive(0, 0)
    host.run(0.6)
    assert board.duties == OFF
    assert (*host.telemetry[-1].position, host.telemetry[-1].heading) == pytest.approx(
        (*body.position, body.yaw), abs=0.005
    )


def under_way(image, is_on_board):
    host, board, body = connect(image)
    if is_on_board:
        host.go("hybrid", (5, 0))
    else:
        host.drive(0.5, 0)
    host.run(1)
    assert min(body.speeds) > 0.3
    return host, board


@pytest.mark.parametrize("is_on_board", [False, True])
def test_the_motors_stop_within_a_quarter_of_a_second_of_losing_the_link(image, is_on_board):
    _, board = under_way(image, is_on_board)
    assert board.run(0.25, until=lambda: board.duties == OFF)
    assert not board.run(2.5, until=lambda: board.duties != OFF)
    assert board.resets == 0


def cause_panic(host, board):
    """The other supervisor needs the heap, whose allocator then seems to be in use already."""
    allocator = board.image.find("::HEAP")
    board.core.overwrite(allocator.start, b"\xff" * len(allocator))
    host.go("fuzzy", (5, 0), is_new=False)
    host.run(0.05)


def cause_fault(_, board):
    """Nothing is mapped at this address."""
    board.core.pc = 0x3000_0000


@pytest.mark.parametrize("cause", [cause_panic, cause_fault])
def test_a_failure_cuts_the_motors_at_once_and_the_board_restarts_at_rest(image, cause):
    host, board = under_way(image, is_on_board=True)
    cause(host, board)
    assert board.run(0.2, until=lambda: board.duties == OFF)
    assert board.core.has_faulted == (cause is cause_fault) and not board.core.takes_interrupts
    # The watchdog takes 0.1 s from when it was last fed, so it was not what cut them.
    assert not board.run(0.085, until=lambda: board.resets)
    assert board.run(0.02, until=lambda: board.resets)
    # The host goes on repeating its goal.
    place = board.body.position
    host.run(1)
    assert host.lines[-1].endswith(BANNER)
    assert board.duties == OFF and math.dist(board.body.position, place) < 0.03


def test_a_navigator_that_hangs_loses_the_wheels(image):
    host, board = under_way(image, is_on_board=True)
    # `cpsie i` and then a branch to itself, in spare flash.
    board.core.overwrite(0xF_0000, bytes.fromhex("62b6fee7"))
    board.core.pc = 0xF_0000
    host.run(0.3)
    assert board.duties == OFF and board.resets == 0


@pytest.mark.parametrize("supervisor", ["hybrid", "fuzzy"])
def test_a_journey_on_board_leads_round_a_box_to_the_goal(image, supervisor):
    host, board, body = connect(image, box(0.9, -0.35, 1.2, 0.15))
    host.go(supervisor, (2.2, 0))
    host.run(60)
    assert host.ending == "reached" and math.dist(body.position, (2.2, 0)) < 0.2
    assert not body.has_touched and board.resets == 0
