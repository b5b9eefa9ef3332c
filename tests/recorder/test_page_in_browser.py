"""The self-contained page in real Chromium, with no network."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from recorder.report.page import write_report
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Track
from tests.recorder.browser import chromium
from tests.recorder.sessions import START, eeg, session_tracks, texts, with_events

MARKUP = '</script><img src=x onerror="document.title=1"><a href="x">z</a>'


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    signal = eeg(8, 44)
    signal.values[11000, 7] = 900
    spec = replace(signal.spec, name=MARKUP, type="Other", labels=("<a href=x>y</a>", *signal.spec.labels[1:]))
    change = {"role": "up", "from": "emg", "to": MARKUP, "reason": "flat"}
    tracks = with_events(
        session_tracks(),
        *[(START + second, {"event": "quality", "sources": {MARKUP: 100 - second}}) for second in range(40)],
        (START + 20, {"event": "mode", "changes": [change], "number": 3}),
    )
    markers = texts(replace(catalog.MARKERS, name="Lab"), [(START + 10, MARKUP), (START + 3600, "late")])
    write_xdf(folder / "a.xdf", [*tracks, Track(spec, signal.times, signal.values), markers])
    write_report(folder / "a.xdf", folder / "a.html")
    with chromium() as browser:
        page, problems = browser.new_page(viewport={"width": 1280, "height": 1600}, offline=True), []
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("request", lambda request: request.url.endswith("a.html") or problems.append(request.url))
        page.goto((folder / "a.html").as_uri())
        page.wait_for_selector("body[data-ready]")
        yield page, problems


@pytest.fixture
def page(opened):
    page, problems = opened
    page.click("#zoom-all")
    yield page
    assert not problems


def drawn(page, name, field):
    traces = page.evaluate("document.getElementById('timeline').data")
    return [value for trace in traces if trace.get("name") == name for value in trace[field] if value is not None]


def shown(page):
    return page.evaluate("document.getElementById('timeline').layout.xaxis.range")


def place(page, time):
    page.locator("#timeline").scroll_into_view_if_needed()
    box = page.locator("#timeline").bounding_box()
    return box["x"] + page.evaluate("time => Timeline.pixelOf(time)", time), box["y"] + 200


def test_plain_words_come_first_and_the_timeline_shows_the_session(page):
    expect(page.locator("#story")).to_contain_text("8 of 13 attempts gave a command. The other 5 stopped short")
    expect(page.locator("#repetitions")).to_contain_text("of the day's 300")
    assert page.locator("#story").bounding_box()["y"] < page.locator("#timeline").bounding_box()["y"]
    assert shown(page) == pytest.approx([0, 44], abs=0.1)
    assert (len(drawn(page, "counted", "x")), len(drawn(page, "failed", "x"))) == (8, 5)
    assert max(drawn(page, "effort up", "y")) == pytest.approx(1, abs=0.03)
    assert drawn(page, "quality", "y") == list(range(100, 60, -1))
    assert "Mode: radar + brain click" in str(page.evaluate("document.getElementById('timeline').data"))
    pauses = page.evaluate("document.getElementById('timeline').layout.shapes.filter(s => s.name == 'pause')")
    assert pauses[-1]["x0"] == pytest.approx(41, abs=0.1)


def test_what_if_recounts_and_can_be_undone(page):
    page.locator("input.threshold[data-command=up]").fill("0.25")
    expect(page.locator(".what-if", has_text="Up")).to_contain_text("7 of 7 would count (5 did)")
    expect(page.locator("#timeline .scatterlayer .point[style*='fill: rgb(179, 38, 30)']")).to_have_count(3)
    assert set(drawn(page, "threshold up", "y")) == {0.25}
    assert page.evaluate("wingbeat.thresholds()") == {"finger": {"up": 0.25}}
    page.click("#reset-thresholds")
    assert page.evaluate("wingbeat.thresholds()") == {} and len(drawn(page, "failed", "x")) == 5


def test_dragging_zooms_to_more_detail_and_a_click_chooses_a_moment(page):
    coarse = sum(10 < time < 14 for time in drawn(page, "effort down", "x"))
    page.mouse.move(*place(page, 10))
    page.mouse.down()
    page.mouse.move(*place(page, 14), steps=4)
    page.mouse.up()
    expect(page.locator("#timeline .xtick").first).to_have_text(re.compile(r"0:10"))
    assert shown(page) == pytest.approx([10, 14], abs=0.2)
    assert len(drawn(page, "effort down", "x")) > coarse
    page.mouse.click(*place(page, 12))
    assert page.evaluate("wingbeat.moment()") == pytest.approx(12, abs=0.05)


def test_failed_attempts_are_a_click_away_with_their_reason(page):
    page.locator("#position").fill("0")
    page.click("#next-failure")
    expect(page.locator("#moment-text")).to_have_text(re.compile(r"Up: Reached 3\d%; the threshold was 50%"))
    assert page.evaluate("wingbeat.moment()") == pytest.approx(8.7, abs=0.3)


def test_the_bird_is_replayed(page):
    page.locator("#position").fill("1.5")
    expect(page.locator("#replay")).to_have_attribute("data-y", "0.50")
    before = page.evaluate("document.getElementById('replay').toDataURL()")
    page.click("#play")
    expect(page.locator("#replay")).to_have_attribute("data-y", "0.30")
    page.click("#play")
    assert page.evaluate("document.getElementById('replay').toDataURL()") != before


def test_any_channel_can_be_shown_with_its_peaks(page):
    page.locator("#channel-choices select").last.select_option("6")
    assert max(drawn(page, "channel", "customdata")) == pytest.approx(900)
    page.locator("#channel-choices select").last.select_option("0")


def test_markup_stays_text(page):
    page.evaluate("text => wingbeat.setNotes([{time: 30, text}])", MARKUP)
    expect(page.locator("#signals")).to_contain_text(MARKUP)
    expect(page.locator("#timeline")).to_contain_text(MARKUP)
    for time in (10, 20, 30):
        page.evaluate(
            """time => { const plot = document.getElementById('timeline');
                const lane = plot.data.findIndex(t => t.marker?.size == 12 && Math.abs(t.x[0] - time) < 0.1);
                Plotly.Fx.hover(plot, [{pointNumber: 0, curveNumber: lane}]); }""",
            time,
        )
        expect(page.locator("#timeline .hoverlayer")).to_contain_text(MARKUP[:50])
    assert page.locator("img, #timeline a").count() == 0 and page.title().startswith("Wingbeat")


def test_it_prints_on_a_few_pages_with_the_whole_timeline(page):
    page.evaluate("addEventListener('beforeprint', () => { window.printed = Timeline.element.layout.width })")
    pdf = page.pdf(format="A4")
    assert 2 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 4
    assert page.evaluate("window.printed") < 700 < page.evaluate("Timeline.element.layout.width")
