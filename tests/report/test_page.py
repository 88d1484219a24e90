"""The page of `reactive_nav compare`, in a real browser."""

import json
import os
import re
import shutil
import subprocess
import time
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HOSTILE = "<img src=x onerror=alert(1)><!--<script>"
END_KEY = "\ue010"


class Browser:
    """The few WebDriver calls that these tests need."""

    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}/session"
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--window-size=1200,1600"]
        flags += ["--disable-background-networking", "--disable-component-update"]
        flags += ["--host-resolver-rules=MAP * ~NOTFOUND"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        wishes = {"goog:chromeOptions": {"args": flags}, "goog:loggingPrefs": {"browser": "ALL"}}
        self.url += "/" + self.call("", capabilities={"alwaysMatch": wishes})["sessionId"]

    def call(self, path, method="POST", **body):
        request = urllib.request.Request(self.url + path, json.dumps(body).encode(), method=method)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=300) as reply:
            return json.load(reply)["value"]

    def act(self, selector, action, **body):
        (element,) = self.call("/element", using="css selector", value=selector).values()
        self.call(f"/element/{element}/{action}", **body)

    def each(self, selector, expression="node.textContent"):
        script = f"return [...document.querySelectorAll(arguments[0])].map(node => {expression})"
        return self.call("/execute/sync", script=script, args=[selector])


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromedriver"):
        pytest.skip("chromedriver is not installed")
    with subprocess.Popen(
        ["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True
    ) as driver:
        try:
            started = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            browser = Browser(next(filter(None, started))[1])
            yield browser
            browser.call("", method="DELETE")
        finally:
            driver.terminate()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    world = shutil.copy(ROOT / "worlds/two_bars.sdf", folder / f"{HOSTILE}.sdf")
    command = ["reactive_nav", "compare", "--world", "thesis", "--world", world, "--robot", "tm4c"]
    command += ["--strategy", "hybrid,fuzzy", "--runs", "1", "--sweep", "--time-limit", "120"]
    printed = subprocess.check_output([*command, "--json", "--report", folder / "page.html"])
    return folder / "page.html", json.loads(printed)


@pytest.fixture
def page(browser, report):
    browser.call("/url", url=report[0].as_uri())
    yield browser
    assert browser.call("/se/log", type="browser") == []


def places(page, selector=".run polygon"):
    matrices = page.each(selector, "node.transform.baseVal.consolidate().matrix")
    return [(matrix["e"], matrix["f"]) for matrix in matrices]


def test_the_table_and_charts_show_the_results_and_nothing_is_fetched(page, report):
    findings = report[1]
    assert page.each("#totals td:first-child") == ["hybrid", "law alone", "fuzzy", "law alone"]
    times = [float(text) for text in page.each("#totals td:nth-child(4)")]
    rows = [row for found in findings for row in (found, found["law_alone"])]
    assert times == pytest.approx([row["totals"]["time_s"] for row in rows], abs=0.051)
    stretches = page.each("#modes svg", "node.querySelectorAll('title').length")
    assert stretches == [found["mode_switches"] + 1 for found in findings]
    assert len(page.each("#sweep-charts svg")) == 16
    assert page.each("html", "performance.getEntriesByType('resource').length") == [0]


def test_the_slider_takes_the_robots_from_the_start_to_the_goal(page):
    assert places(page) == [pytest.approx((3.3, -1.4))] * 2
    page.act("#time", "value", text=END_KEY)
    assert places(page) == [pytest.approx((-2.5, 1.5), abs=0.3)] * 2
    assert page.each("#now td:nth-child(2)") == ["reached"] * 2


def test_play_runs_the_clock_and_pause_holds_it(page):
    page.act("#play", "click")
    deadline = time.monotonic() + 60
    while page.each("#clock") == ["0.0 s"]:
        assert time.monotonic() < deadline
        time.sleep(0.05)
    page.act("#play", "click")
    held = page.each("#clock")
    time.sleep(0.3)
    assert page.each("#clock") == held


def test_another_world_can_be_chosen_and_its_name_stays_text(page):
    page.act("#world option:last-child", "click")
    assert places(page) == [pytest.approx((-1.0, -1.0))] * 2
    assert page.each("#world option") == ["thesis", HOSTILE]
    assert page.each("img") == []


def test_the_law_alone_can_be_replayed(page, report):
    page.act("#variant option:last-child", "click")
    stretches = page.each("#modes svg", "node.querySelectorAll('title').length")
    assert stretches == [found["law_alone"]["mode_switches"] + 1 for found in report[1]]


def test_a_strategy_can_be_hidden(page):
    page.act("#now input", "click")
    assert page.each(".run", "getComputedStyle(node).display") == ["none", "inline"]


def test_actors_go_round_their_loops_and_people_from_a_file_come_and_go(browser, tmp_path):
    (tmp_path / "people.csv").write_text("person,t,x,y\nlate,1,0,30\nlate,21,10,30\n")
    command = ["reactive_nav", "compare", "--world", "crowd", "--trajectories", "people.csv"]
    command += ["--strategy", "hybrid", "--runs", "1", "--time-limit", "16"]
    command += ["--start", "20,0", "--goal", "90,0", "--report", "page.html"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    browser.call("/url", url=(tmp_path / "page.html").as_uri())

    def shown():
        return browser.each(".actor", "getComputedStyle(node).display").count("inline")

    first = places(browser, ".actor")
    assert shown() == 10
    browser.act("#time", "value", text=END_KEY)
    last = places(browser, ".actor")
    assert shown() == 11
    # The first goes round in 16 s, and the third in 12 s. The replay includes the braking.
    assert last[0] == pytest.approx(first[0], abs=0.4)
    assert last[2] != pytest.approx(first[2], abs=1)
    assert last[10] == pytest.approx((7.5, 30), abs=0.2)
    assert browser.call("/se/log", type="browser") == []
