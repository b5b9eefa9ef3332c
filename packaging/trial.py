"""What every installation of Wingbeat must be able to do, tried through its commands alone.

Each check takes a `Start` and raises `Failure`, or returns a sentence on what it saw. Only the standard library is
used, so that no check can lean on the checkout's libraries.
"""

import argparse
import json
import os
import re
import subprocess
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from html import unescape
from pathlib import Path
from shutil import copyfile
from typing import Protocol
from urllib.parse import urljoin, urlsplit

COMMAND_SECONDS = 600
PATIENT = "Jörg Müller 山田"
LEVELS = {"flight": "meadow", "glide": "thermals", "carry": "nest", "song": "dawn-chorus", "reach": "berries"}
GAME_SECONDS = 15
MOST_PAGES = 80
CLIP = Path("video", "fasteval_tap.mp4")  # within WINGBEAT_DATA
UNSEEN = {"SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}  # every frame is drawn, but on no screen


class Failure(Exception):
    """The installation did not do what it should."""


class Start(Protocol):
    """Starts `wingbeat WORDS` of the installation on trial, with these further environment variables.

    The process works in the trial's folder, with WINGBEAT_HOME at `home` within it and with loopback-only LSL.
    Its stdout is a pipe of bytes.
    """

    def __call__(self, *words: str, **variables: str) -> "subprocess.Popen[bytes]": ...


def run(start: Start, *words: object, **variables: str) -> str:
    """The output of a command that must succeed."""
    with start(*map(str, words), PYTHONIOENCODING="utf-8", **variables) as process:
        try:
            output = process.communicate(timeout=COMMAND_SECONDS)[0].decode(errors="replace")
        finally:
            process.kill()
    require(process.returncode == 0, f"`wingbeat {words[0]}` ended with {process.returncode}. {output}")
    return output.replace("\r\n", "\n")


def require(condition: object, complaint: str) -> None:
    """Fail with this complaint unless the condition holds."""
    if not condition:
        raise Failure(complaint)


def check_demo(start: Start, folder: Path) -> str:
    """The demo plays, records and reports. It leaves the patient whom the later checks use."""
    words = ("demo", "--headless", "--seconds", 20, "--profile", PATIENT)
    run(start, *words)
    recordings = list((folder / "home" / "profiles").rglob("*.xdf"))
    require(len(recordings) == 1, f"the demo left {len(recordings)} recordings")
    summary = json.loads(run(start, "report", recordings[0].relative_to(folder).as_posix(), "--json"))
    require(summary["repetitions"], "the demo gave no repetition")
    require("Plotly" in recordings[0].with_suffix(".html").read_text("utf-8"), "the report has no charts")
    return f"{summary['repetitions']} repetitions of {summary['attempts']} attempts, report written"


def check_game(game: str, start: Start, folder: Path) -> str:
    """The simulated patient plays this game, with every frame drawn in German."""
    _prefer_german(folder)
    file = f"{game}.xdf"
    words = ("demo", "--profile", PATIENT, "--level", LEVELS[game], "--seconds", GAME_SECONDS, "--out", file)
    run(start, *words, **UNSEEN)
    summary = json.loads(run(start, "report", file, "--json"))
    played = [exercise["game"] for exercise in summary["exercises"]]
    require(summary["level"] == LEVELS[game] and set(played) == {game}, f"{played} was played instead")
    require(summary["complete"] and summary["repetitions"], "there is no repetition, or the recording is cut short")
    return f"{summary['repetitions']} repetitions"


def _prefer_german(folder: Path) -> None:
    files = list((folder / "home" / "profiles").glob("*/profile.toml"))
    require(files, "the demo has left no patient")
    for file in files:
        text, changes = re.subn(r'(?m)^language = ".*"', 'language = "de"', file.read_text("utf-8"))
        require(changes, f"{file} names no language")
        file.write_text(text, "utf-8")


def check_doctor(start: Start, folder: Path) -> str:
    """liblsl, the voice, the typefaces and German really work, and no device that is looked for lacks its library."""
    told = run(start, "doctor", **UNSEEN)
    seen = []
    for subject, wanted in (("liblsl", "version"), ("speech", "German"), ("text", "de")):
        line = re.search(rf"(?m)^(\w+) +{subject}: (.*)", told)
        if not (line and line[1] == "ok" and wanted in line[2]):
            raise Failure(f"{subject} does not work: {line[2] if line else told}")
        seen.append(f"{subject}: {line[2]}")
    lacking = re.findall(r"(?m)^.*(?:No module named|could not be loaded|Python library).*", told)
    lacking = [line for line in lacking if "brainflow" not in line]  # it is an extra
    require(not lacking, "\n".join(lacking))
    return "; ".join(seen)


def check_camera(clip: Path, start: Start, folder: Path) -> str:
    """Finger taps are counted in this video. The data folder has no models, so they are fetched or carried."""
    name = f"clip é{clip.suffix}"
    copyfile(clip, folder / name)
    figures = json.loads(run(start, "track", name, "--movement", "pinch", "--json", WINGBEAT_MODELS=""))
    seen = f"{figures['repetitions']} taps, {figures['tracked']:.0%} of {figures['frames']} frames tracked"
    require(figures["repetitions"] and figures["tracked"] > 0.5, seen)
    require(list((folder / "home" / "models").glob("*.tflite")), "the models came from somewhere else")
    return seen


def check_review(start: Start, folder: Path) -> str:
    """Every page, script, picture and download that the therapist's pages link to is served, and Quit stops them."""
    with ThreadPoolExecutor(1) as reader, start("review", "--no-browser") as process:
        try:
            assert process.stdout
            link = reader.submit(process.stdout.readline).result(COMMAND_SECONDS).decode().strip()
            require(link.startswith("http://127.0.0.1:"), f"it printed {link!r} instead of its link")
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
            served = _follow_links(browser, link)
            origin = f"http://{urlsplit(link).netloc}"
            headers = {"Origin": origin, "Content-Type": "application/json"}
            browser.open(urllib.request.Request(f"{origin}/quit", b"{}", headers), timeout=60).close()
            require(process.wait(60) == 0, f"after Quit it ended with {process.returncode}")
        finally:
            process.kill()
    require(PATIENT.encode() in served["/"], "the caseload lacks the patient")
    for ending in (".xdf", "/progress", ".js", ".css", ".xlsx"):
        require(any(path.endswith(ending) for path in served), f"no link ends in {ending}")
    return f"{len(served)} pages and files served"


def _follow_links(browser: urllib.request.OpenerDirector, link: str) -> dict[str, bytes]:
    served: dict[str, bytes] = {}
    waiting = [link]
    while waiting and len(served) < MOST_PAGES:
        address = waiting.pop(0)
        if (path := urlsplit(address).path) in served:
            continue
        try:
            with browser.open(address, timeout=COMMAND_SECONDS) as answer:
                served[path] = answer.read()
                is_page = answer.headers.get_content_type() == "text/html" and not path.endswith(".html")
        except urllib.error.HTTPError as error:
            raise Failure(f"{path} answered {error.code}") from error
        if is_page:
            targets = re.findall(r'(?:href|src)="(/(?!/)[^"#]*)', served[path].decode())
            waiting += [urljoin(link, unescape(target)) for target in targets]
    return served


def check_scaffold(start: Start, folder: Path) -> str:
    """Each kind of plug-in is written from its templates, as valid Python."""
    for kind in ("parser", "device", "output"):
        run(start, "scaffold", "trial", "--kind", kind, "--out", f"new-{kind}")
        modules = list((folder / f"new-{kind}").glob("*.py"))
        require(len(modules) == 2 and (folder / f"new-{kind}" / "pyproject.toml").exists(), f"a {kind} lacks files")
        for module in modules:
            compile(module.read_text("utf-8"), module.name, "exec")
    return "a parser, a device and an output written"


def offer_clip(parser: argparse.ArgumentParser) -> None:
    """Add --clip, the video of finger taps. By default it is the one within WINGBEAT_DATA, if that is set."""
    usual = str(Path(data, CLIP)) if (data := os.environ.get("WINGBEAT_DATA")) else None
    parser.add_argument("--clip", type=_video, default=usual, help="a video of finger taps")


def _video(name: str) -> Path:
    if not Path(name).is_file():
        raise argparse.ArgumentTypeError(f"{name} is not a file. Give a video of finger taps.")
    return Path(name)


def checks(clip: Path | None) -> Iterator[tuple[str, Callable[[Start, Path], str]]]:
    """Each check with its name, in the order in which they must run. Without a clip, the camera's is left out."""
    yield "doctor", check_doctor
    yield "demo", check_demo
    for game in LEVELS:
        yield game, partial(check_game, game)
    if clip:
        yield "camera", partial(check_camera, clip)
    yield "review", check_review
    yield "scaffold", check_scaffold


def try_all(title: str, start: Start, folder: Path, clip: Path | None) -> bool:
    """Run every check in an empty folder and print its result. True if all passed."""
    if not clip:
        print(f"skipped {title}, camera: give a video of finger taps with --clip, or set WINGBEAT_DATA", flush=True)
    passed = True
    for name, check in checks(clip):
        try:
            print(f"ok      {title}, {name}: {check(start, folder)}", flush=True)
        except (Failure, OSError, ValueError, subprocess.TimeoutExpired) as error:
            print(f"FAILED  {title}, {name}: {error}", flush=True)
            passed = False
    return passed
