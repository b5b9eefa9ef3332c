"""The place on the head that a channel's label names, however the label is dressed."""

import re
from functools import lru_cache

ROWS = {"fp": 4, "af": 3, "f": 2, "fc": 1, "ft": 1, "c": 0, "t": 0, "cp": -1, "tp": -1, "p": -2, "po": -3, "o": -4}
SITE = re.compile(rf"({'|'.join(ROWS)})(z|10|[1-9])")
_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
_PREFIX = re.compile(
    r"^(eeg|pol|raw)(?:[ :._/-]*\d+[ :._/-]+|[ :._/-]*)|^(ch(an(nel)?)?)?[ _]?\d+[ :._/-]+|^ch(an(nel)?)?[ :._/-]+"
)
_REFERENCE = re.compile(
    r"ref\d?|c?le|re|ar|av[eg]?|average|car|gnd|cms|eeg|raw|[uµμ]v|([am][12][+/]?)+|[lr]m|\d"
    r"|linked|(linked)?(ears?|mastoids?)"
)
_BRACKETS = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
NO_SITE = "no site"  # in brackets, after a plug's name that would pass for a site


@lru_cache(maxsize=8192)
def site_of(label: str) -> str:
    """The 10-10 name, in lower case, of `EEG:C3`, `EEG C3-REF`, `C3..` or `D19 (C3)`; empty if there is none.

    Of a pair such as `C3-P3` it is the first.
    """
    name = label.strip().casefold()
    if bracketed := _BRACKETS.fullmatch(name):
        return "" if bracketed[2] == NO_SITE else site_of(bracketed[2]) or site_of(bracketed[1])
    first, *others = re.split(r"[ :._/-]+", _PREFIX.sub("", name).strip(" ."))
    if all(_REFERENCE.fullmatch(other) or _plain_site(other) for other in others):
        return _plain_site(first)
    return ""


def _plain_site(word: str) -> str:
    word = _OLD_NAMES.get(word, word)
    return word if SITE.fullmatch(word) else ""
