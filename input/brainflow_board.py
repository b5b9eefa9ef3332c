"""OpenBCI, Muse and the other boards that BrainFlow knows."""

import contextlib
import warnings
from pathlib import Path

import numpy as np

from input.clock import SampleClock
from input.driver import Unit
from input.link import Link, Refused, Watchdog
from input.settings import BrainFlow
from input.vendor import labelled
from streams import lsl
from streams.errors import WingbeatError
from streams.model import StreamSpec
from streams.units import MICROVOLTS, MICROVOLTS_PER_VOLT

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # some releases import pkg_resources
    from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
    from brainflow.exit_codes import BrainFlowError

_VOLTS = "ANT_NEURO"  # BrainFlow passes this maker's volts on unscaled


def _board(given: str | int) -> BoardIds:
    wanted = str(given).strip().upper().replace("-", "_").replace(" ", "_").removesuffix("_BOARD")
    for board in BoardIds:
        named = str(given).strip() == str(board.value) or wanted == board.name.removesuffix("_BOARD")
        if named and board.value >= BoardIds.SYNTHETIC_BOARD:  # those below read files and sockets, not hardware
            return board
    known = f"There is no board {given!r}." if given != "" else "No board is chosen."
    raise Refused(f"{known} Add --set board=NAME, such as cyton, ganglion, muse-2, unicorn or synthetic.")


def find(settings: BrainFlow, vendor: Path) -> list[Unit]:
    """Nothing: BrainFlow cannot list boards."""
    raise WingbeatError("BrainFlow cannot search. Name the board with --set board=NAME.")


def stream(settings: BrainFlow, link: Link) -> None:
    """Send the board's EEG channels in microvolts, as `BrainFlow<Board>`."""
    board, parameters = _board(settings.board), BrainFlowInputParams()
    for name in ("serial_port", "mac_address", "serial_number", "ip_address", "ip_port"):
        setattr(parameters, name, getattr(settings, name))
    parameters.timeout = 5
    try:
        BoardShim.disable_board_logger()
        description = BoardShim.get_board_descr(board.value)
        if not (rows := description.get("eeg_channels")):
            raise Refused(f"{board.name} has no EEG channels. Choose another board.")
        names = description.get("eeg_names", "").split(",")
        labels = labelled(settings.labels, names if len(names) == len(rows) else (f"Ch{row}" for row in rows))
        spec = StreamSpec(
            "BrainFlow" + board.name.removesuffix("_BOARD").title().replace("_", ""),
            "EEG",
            description["sampling_rate"],
            labels,
            (MICROVOLTS,) * len(rows),
            kinds=("EEG",) * len(rows),
            meta={"simulated": "true"} if board == BoardIds.SYNTHETIC_BOARD else {},
        )
        scale = MICROVOLTS_PER_VOLT if board.name.startswith(_VOLTS) else 1.0
        shim = BoardShim(board.value, parameters)
        shim.prepare_session()
        try:
            shim.start_stream()
            # By count: for most boards, BrainFlow's own time stamps are those of arrival.
            clock, watchdog = SampleClock(spec.rate), Watchdog("Check its battery and its dongle.", 3.0)
            while not link.done:
                values = np.ascontiguousarray(shim.get_board_data()[rows].T * scale, np.float32)
                if len(values):
                    link.send(spec, values, clock.stamp(len(values), lsl.now()))
                watchdog.check(len(values))
                link.stop.wait(0.008)
        finally:
            for step in (shim.stop_stream, shim.release_session):
                with contextlib.suppress(BrainFlowError):
                    step()
    except BrainFlowError as error:
        raise WingbeatError(
            f"{board.name} did not start ({error}). Switch it on, and check `serial_port` or `mac_address`."
        ) from error
