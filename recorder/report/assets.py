"""The files that a session page needs. A report holds them inline; a server offers them by these names."""

from importlib.util import find_spec
from pathlib import Path

_STATIC = Path(__file__).with_name("static")
_PLOTLY = find_spec("plotly")  # found and not imported: only its JavaScript is used

STYLES = ("wingbeat.css", "session.css")
SCRIPTS = ("plotly.min.js", "session-data.js", "session-timeline.js", "session-replay.js", "session-page.js")
FILES = {name: _STATIC / name for name in STYLES + SCRIPTS} | {
    "plotly.min.js": Path(_PLOTLY.origin or "" if _PLOTLY else "").parent / "package_data" / "plotly.min.js"
}
