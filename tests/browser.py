"""Opens a report in Chromium, and uses it as a reader would.

Usage: browser.py SHOAL [PICTURE]    the command, and where to save a picture of the page
"""

import json
import math
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

NAME = "</script><img src=x onerror=alert(1)> & co"
GAUGES = 30
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


def valley(folder: Path) -> Path:
    """Runs a flood down a winding valley of 6 km, past a pond whose level is known."""
    places = {f"km {k / 5}": [200 * k, 200 * math.sin(k / 3)] for k in range(1, GAUGES - 1)}
    places |= {NAME: [3000, 420], "pond": [5000, 400]}
    gauges = ", ".join(f"{json.dumps(name)} = {place}" for name, place in places.items())
    pond = "hypot(x - 5000, y - 400) < 70"
    (folder / "pond.csv").write_text(
        "time (CET),level (cm)\n2024-03-01 06:00,399\n2024-03-01 07:10,503\n"
        "2024-03-01 07:20,-999.9\n2024-03-01 07:30,496\n"
    )
    (folder / "valley.toml").write_text(f"""
        title = {json.dumps(NAME)}
        start = 2024-03-01T06:00:00Z
        end_time = 3600
        scheme.degree = 1
        mesh.rectangle = {{ x = [0, 6000], y = [-500, 500], cells = [89, 15] }}
        bed.elevation = "if({pond}, 3, 12 - 0.002 * x + 0.03 * abs(y - 200 * sin(x / 600)))"
        bed.manning = 0.03
        initial.surface = "if({pond}, 5, 0)"
        sources.inflows.dam = {{ outline = {{ centre = [60, 20], radius = 50 }}, rate = 300 }}
        boundary.right = "overfall"
        output.gauges = {{ {gauges} }}
        output.sections.bridge = [[2000, -500], [2000, 500]]
        output.observed.pond.file = "pond.csv"
    """)
    subprocess.run([sys.argv[1], "run", "valley.toml"], cwd=folder, check=True, capture_output=True)
    return folder / "valley-output"


def point_at(page: Page, x: float, y: float) -> str:
    """What the page says of a place, while it shows the whole map."""
    page.locator("#map-canvas").scroll_into_view_if_needed()
    box = page.locator("#map-canvas").bounding_box()
    assert box
    scale = (box["width"] - 2 - 48) / 6000
    page.mouse.move(
        box["x"] + box["width"] / 2 + (x - 3000) * scale, box["y"] + box["height"] / 2 - y * scale
    )
    return page.locator("#map-values").inner_text()


def number(text: str, name: str) -> float:
    found = re.search(f"(?:^|· ){name} ([-0-9.]+)", text)
    assert found, f"no {name} in {text}"
    return float(found[1])


def easting(text: str) -> float:
    return float(re.split("[(,]", text)[1])


def pixels(page: Page) -> str:
    return str(page.evaluate("document.getElementById('map-canvas').toDataURL()"))


def row(page: Page, name: str) -> list[str]:
    cell = page.get_by_role("cell", name=name, exact=True)
    return page.get_by_role("row").filter(has=cell).get_by_role("cell").all_inner_texts()


def the_flooded_land_comes_first(page: Page) -> None:
    expect(page.locator("#map-layer")).to_have_value("Depth on flooded land")
    expect(page.locator("dt").first).to_have_text("Land flooded")
    ticks = page.locator("#map-legend span").all_inner_texts()
    assert len(ticks) > 3 and all(tick.strip("0.") in ["", "1", "2", "5"] for tick in ticks), ticks


def pointing_gives_values(page: Page) -> None:
    pond = point_at(page, 5000, 400)
    assert pond.startswith("pond (") and number(pond, "Ground") == 3, pond
    assert abs(number(pond, "Maximum depth") - 2) < 0.005 and number(pond, "Arrival time") == 0
    hill = point_at(page, 1000, -400)
    assert "Stays dry" in hill and abs(number(hill, "Ground") - 27.97) < 0.3, hill
    assert point_at(page, 3000, 420).startswith(NAME)
    on_map, in_table = point_at(page, 2000, 200 * math.sin(10 / 3)), row(page, "km 2.0")
    assert abs(number(on_map, "Highest surface") - float(in_table[7])) < 0.05, (on_map, in_table)
    _, minutes, seconds = in_table[5].split(":")
    assert abs(number(on_map, "Arrival time") - int(minutes) - int(seconds) / 60) < 0.5


def the_flood_plays(page: Page) -> None:
    place = 2000, 200 * math.sin(10 / 3)
    page.locator("#map-time").fill("1")
    clock = page.locator("#map-clock")
    expect(clock).to_contain_text("(2024-03-01 06:0")
    # A frame falls due every 90 s, and is taken at the end of that step.
    elapsed, *_, minutes, seconds = map(float, re.findall(r"[\d.]+", clock.inner_text()))
    assert 1.5 <= elapsed < 3 and abs(elapsed - minutes - seconds / 60) < 1 / 60
    assert "Dry at this time" in point_at(page, *place)
    early = pixels(page)
    page.locator("#map-time").fill("37")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#map-clock")).to_have_text("60 min (2024-03-01 07:00 UTC)")
    expect(page.locator("#map-play")).to_have_text("Play")
    assert number(point_at(page, *place), "Depth") > 1 and pixels(page) != early


def the_map_zooms_and_moves(page: Page) -> None:
    whole = pixels(page)
    page.get_by_role("button", name="Zoom in").click()
    # What lay 1,000 m from the middle now lies twice as far.
    assert abs(easting(point_at(page, 5000, 0)) - 4000) < 15
    page.mouse.down()
    point_at(page, 3000, 0)
    page.mouse.up()
    assert abs(easting(point_at(page, 3000, 0)) - 4000) < 15
    page.get_by_role("button", name="Whole map").click()
    assert pixels(page) == whole


def labels_leave_the_water_clear(page: Page) -> None:
    count = """() => {
        const canvas = document.getElementById('map-canvas');
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, k) => k % 4 == 0 && data[k + 2] > red + 40).length;
    }"""
    page.locator("#map-layer").select_option("Maximum depth")
    expect(page.locator("#map-clock")).to_have_text("whole run")
    labelled = page.evaluate(count)
    page.locator("#map-labels").uncheck()
    assert 0.9 * page.evaluate(count) < labelled < page.evaluate(count)
    page.locator("#map-labels").check()


def the_tables_tell_the_story(page: Page) -> None:
    assert page.title() == NAME and page.locator("img").count() == 0
    assert row(page, NAME)[5:7] == ["dry", "–"]
    # The pond stands at 5 m, and was read as 5.03 and 4.96 within the run.
    assert row(page, "pond")[5] == "wet at the start" and row(page, "pond")[10:] == [
        "0.035",
        "0.005",
    ]
    # It has a row among the flows, with its peak, and one in the account.
    dam = row(page, "dam")
    assert dam[1] == "300" and dam[-3:] == ["1080000", "0", "1080000"], dam
    assert abs(float(row(page, "bridge")[1]) - 300) < 15
    assert "pits that the terrain lacks" not in page.locator("body").inner_text()
    page.get_by_text("Warnings for the modeller").click()
    text = page.locator("body").inner_text()
    for words in [
        "observed; RMS difference 0.0354 m",
        "pits that the terrain lacks",
        "pond.csv: values in `cm`",
        "rate = 300",
    ]:
        assert words in text, words


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.argv[1] = str(Path(shutil.which(sys.argv[1]) or sys.argv[1]).absolute())
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        # Alone in its folder, it can lean on no other file.
        report = Path(shutil.copy(valley(Path(scratch)) / "report.html", scratch))
        assert report.stat().st_size < 4e6
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page, troubles = browser.new_page(viewport={"width": 1200, "height": 900}), []
        page.on("pageerror", lambda error: troubles.append(str(error)))
        page.on("dialog", lambda dialog: troubles.append(dialog.message))
        page.on("request", lambda request: troubles.append(request.url))
        page.goto(report.as_uri())
        expect(page.locator("#map-clock")).to_have_text("whole run")
        if len(sys.argv) > 2:
            page.screenshot(path=sys.argv[2], full_page=True)
        for check in [
            the_flooded_land_comes_first,
            pointing_gives_values,
            the_flood_plays,
            the_map_zooms_and_moves,
            labels_leave_the_water_clear,
            the_tables_tell_the_story,
        ]:
            check(page)
            print(f"{check.__name__}: ok")
        assert troubles == [report.as_uri()], troubles
