"""Which of a patient's recordings count. Two recorders may have saved one session, and either copy may be cut."""

from collections.abc import Sequence

from recorder.analysis.summary import Summary

# A recording's length leaves out the time in which it waited for its first stream.
LONGEST_WAIT_SECONDS = 3600


def counted(sessions: Sequence[Summary]) -> list[Summary]:
    """The sessions with exercise by one player, each once, in time order. Simulated ones count only if all are."""
    active = [one for one in sessions if one["is_session"] and one["active_minutes"] and not is_shared(one)]
    real = [session for session in active if not session["simulated"]]
    kept = [one for group in _overlapping(real or active) for one in _counted_of(group)]
    return sorted(kept, key=lambda session: session["when"])


def is_shared(session: Summary) -> bool:
    """Whether a live recording ran on into another player's session, so that its figures are nobody's."""
    return len(session.get("players", ())) > 1


def are_copies(one: Summary, other: Summary) -> bool:
    """Whether they hold the same play: by the game's own events, or else by the recorders' clocks."""
    ours, theirs = one.get("players"), other.get("players")
    if ours and theirs and set(ours).isdisjoint(theirs):  # two people at one time, and one of them misfiled
        return False
    first, second = (one, other) if one["when"] <= other["when"] else (other, one)
    overlap = min(first["seconds"] - (second["when"] - first["when"]).total_seconds(), second["seconds"])
    if overlap > min(first["seconds"], second["seconds"]) / 2:
        return True
    return overlap > -LONGEST_WAIT_SECONDS and any(play in other.get("plays", ()) for play in one.get("plays", ()))


def _overlapping(sessions: Sequence[Summary]) -> list[list[Summary]]:
    groups: list[list[Summary]] = []
    for session in sessions:
        if groups and any(are_copies(session, other) for other in groups[-1]):
            groups[-1].append(session)
        else:
            groups.append([session])
    return groups


def _counted_of(group: list[Summary]) -> list[Summary]:
    if len(group) == 1:
        return group
    ranked = sorted(group, key=_fullness, reverse=True)
    # A live recording of one and a half sessions is the fullest file, yet the game's own two files hold more.
    kept = max(_without_copies(ranked), _without_copies(ranked[1:]), key=_repetitions)
    return [one | _worst_feeling([other for other in group if other is one or are_copies(one, other)]) for one in kept]


def _fullness(session: Summary) -> tuple[object, ...]:
    """Of two that hold as much, the later is the game's own, whose time is that of the play."""
    held = session["repetitions"], session["attempts"], round(session["active_minutes"], 1)
    return *held, session.get("complete", True), session["when"]


def _without_copies(ranked: Sequence[Summary]) -> list[Summary]:
    kept: list[Summary] = []
    for session in ranked:
        if not any(are_copies(session, other) for other in kept):
            kept.append(session)
    return kept


def _repetitions(sessions: Sequence[Summary]) -> int:
    return sum(session["repetitions"] for session in sessions)


def _worst_feeling(copies: Sequence[Summary]) -> Summary:
    """The closing question comes last, so it is the first thing that a cut copy lacks."""
    answered = [copy for copy in copies if copy["pain"] is not None or copy["tiredness"] is not None]
    worst = max(answered, key=lambda copy: (copy["pain"] or 0, copy["tiredness"] or 0), default={})
    return {key: worst.get(key) for key in ("pain", "tiredness", "feeling")}
