"""triptych compare, and its page in Chromium."""
import html
import json
import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

from PIL import Image, ImageChops

from ..paths import BUILD
from .user import User, names, snapshot

GREY, SIZE, SPOT = (100, 100, 100), (200, 100), (150, 20, 160, 40)  # the spot is 1% of the pixels
MARKUP = "<img src=x onerror=alert(1)> & \"é'"
PROBE = """<script>addEventListener('load', () => {
  const input = document.querySelector('input'), over = document.querySelector('.slider .over');
  input.value = 77.5; // through the spot
  input.dispatchEvent(new Event('input'));
  const place = element => { const r = element.getBoundingClientRect(); return [r.x, r.y, r.width, r.height]; };
  document.title = JSON.stringify({widths: [...document.images].map(image => image.naturalWidth),
    name: document.querySelector('h2').textContent, fetched: performance.getEntriesByType('resource').length,
    difference: place(document.images[2]), slider: place(over)});
});</script>"""


def paint(path: Path, spot: tuple[int, int, int] = GREY, size: tuple[int, int] = SIZE) -> None:
    path.parent.mkdir(exist_ok=True)
    picture = Image.new("RGB", size, GREY)
    picture.paste(spot, SPOT)
    picture.save(path)


def pair(user: User, spot: tuple[int, int, int], name: str = "a") -> None:
    paint(user.folder / f"old/{name}.png")
    paint(user.folder / f"new/{name}.png", spot)


def test_tolerances_shares_and_masks(user: User) -> None:
    pair(user, (100, 103, 90))
    assert "200 of 20000 pixels (1%) differ, by up to 10, within the box 150,20,10,20" in user.triptych(
        "compare", "old", "new", status=1)
    for options, status in [("--tolerance=10", 0), ("--tolerance=9", 1), ("--tolerance=0,3,10", 0),
                            ("--tolerance=10,2,10", 1), ("--pixels=1", 0), ("--pixels=0.99%", 1),
                            ("--mask=150,20,10,20", 0), ("--mask=150,20,10,19", 1),
                            ("--mask=a:150,20,5,20 --mask=155,20,5,20", 0), ("--mask=0,0,999,999", 2)]:
        user.triptych("compare", "old", "new", *options.split(), status=status)
    user.triptych("compare", "old/a.png", "old/a.png")
    user.on_windows("compare", user.folder / "old", user.folder / "new", status=1)


def test_junit_has_each_kind_of_verdict(user: User) -> None:
    pair(user, GREY, "same")
    pair(user, (0, 0, 0), MARKUP)
    pair(user, GREY, "resized")
    paint(user.folder / "new/resized.png", size=(10, 10))
    paint(user.folder / "old/missing.png")
    paint(user.folder / os.fsdecode(b"new/added \xff\x01.png"))
    user.triptych("compare", "old", "new", status=1)
    pair(user, GREY, "broken")
    (user.folder / "new/broken.png").write_text("no picture")
    user.triptych("compare", "old", "new", "--junit", "reports/j.xml", status=2)
    suite = ElementTree.parse(user.folder / "reports/j.xml").getroot()[0]
    assert {case.get("name"): [child.tag for child in case] for case in suite} == {
        "same": [], MARKUP: ["failure"], "resized": ["failure"], "missing": ["failure"],
        "added \ufffd\ufffd": ["failure"], "broken": ["error"]}
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["6", "4", "1"]


def test_accepting_updates_only_what_differs_and_deletes_nothing(user: User) -> None:
    paint(user.folder / "new/a.png")
    user.refused("compare", "old", "new", saying="--accept")
    user.triptych("compare", "old", "new", "--accept")
    assert names(user.folder / "old") == {"a.png"}
    paint(user.folder / "old/gone.png")
    pair(user, (101, 100, 100), "near")
    pair(user, (0, 0, 0), "far")
    before = snapshot(user.folder / "old")
    user.triptych("compare", "old", "new", "--accept", "--tolerance=1")
    assert snapshot(user.folder / "old") == before | {"far.png": snapshot(user.folder / "new")["far.png"]}


def test_mistakes(user: User) -> None:
    pair(user, GREY)
    user.refused("compare", "old", "nowhere", saying="There is no folder")
    user.refused("compare", "old", "new/a.png", saying="only one is a folder")
    user.refused("compare", "old", "new", "--mask=b:0,0,1,1", saying='the frame "b"')
    user.refused("compare", "old", "new", "--tolerance=256", saying="0 to 255")
    (user.folder / "old/manifest.json").write_text('{"format": 2}')
    user.refused("compare", "old", "new", saying="later release")


def show(user: User, page: Path, screenshot: Path) -> str:
    flags = ("--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update "
             "--disable-sync --hide-scrollbars --window-size=1200,1200 --dump-dom").split()
    return user.run("chromium-headless-shell", *flags, *(["--no-sandbox"] if os.geteuid() == 0 else []),
                    f"--user-data-dir={user.folder}/profile", f"--screenshot={screenshot}", page.as_uri())


def test_the_page_locates_the_difference_in_chromium(user: User) -> None:
    def box_of(colour: tuple[int, int, int], place: list[float]) -> list[float]:
        """Where the screen has that colour within a picture, in the frame's pixels."""
        x, y, width, height = place
        part = screen.crop((round(x), round(y), round(x + width), round(y + height)))
        same = ImageChops.difference(part, Image.new("RGB", part.size, colour)).convert("L").point(lambda v: v == 0)
        return [round(edge * SIZE[0] / width) for edge in same.getbbox() or ()]

    pair(user, (0, 200, 0), MARKUP)
    user.triptych("compare", "old", "new", status=1)
    text = (user.folder / "new/report.html").read_text()
    shutil.rmtree(user.folder / "new")
    shutil.rmtree(user.folder / "old")
    page, screenshot = user.folder / "page.html", BUILD / "pictures/comparison-page.png"
    screenshot.parent.mkdir(exist_ok=True)
    page.write_text(text + PROBE)
    seen = json.loads(html.unescape(re.findall("<title>(.*?)</title>", show(user, page, screenshot))[0]))
    screen = Image.open(screenshot).convert("RGB")
    assert (seen["widths"], seen["name"], seen["fetched"]) == ([SIZE[0]] * 5, MARKUP, 0)
    assert box_of((255, 0, 255), seen["difference"]) == list(SPOT)
    assert box_of((0, 200, 0), seen["slider"]) == [155, *SPOT[1:]]
