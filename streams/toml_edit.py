"""Changing the values of a TOML text while its comments, order and spelling stay as their writer left them."""

import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

import tomlkit
from tomlkit.container import Container
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Comment, Table, Whitespace

from streams.errors import log

Spelling = Callable[[str], str]  # gives the same for two keys that mean the same
# A # within quotes begins no comment.
_COMMENTED = re.compile(r"""(?P<before>(?:[^#"']|"(?:[^"\\]|\\.)*"|'[^']*')*)#(?P<comment>.*)""")


def edited(text: str, wanted: Mapping[str, Any], plain: Spelling) -> str:
    """`text`, changed as little as possible so that it holds `wanted`."""
    try:
        document = tomlkit.parse(text if text.endswith("\n") or not text else f"{text}\n")
        _merge(document, wanted, plain)
        result = document.as_string()
        if _same(tomllib.loads(result), wanted, plain):
            return result
    except (TOMLKitError, ValueError):
        pass
    # The values matter most. tomlkit cannot edit every layout, such as a table that is split across the file.
    log.warning("A TOML file could not be edited in place and was written anew, with its comments at the top")
    comments = [f"{comment}\n" for line in text.splitlines() if (comment := _comment_of(line))]
    return "".join(comments) + tomlkit.dumps(wanted)


def _comment_of(line: str) -> str:
    """A line's comment as a line of its own. One that stood behind a key or a heading names it."""
    if not (found := _COMMENTED.fullmatch(line.strip())):
        return ""
    about = found["before"].partition("=")[0].strip()
    return f"# {about}: {found['comment'].strip()}" if about else f"#{found['comment']}"


def _same(old: Any, new: Any, plain: Spelling) -> bool:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        spelled = {key: _own_spelling(old, new, key, plain) for key in new}
        return set(spelled.values()) == set(old) and all(_same(old[spelled[key]], new[key], plain) for key in new)
    if isinstance(old, list) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(_same(a, b, plain) for a, b in zip(old, new, strict=True))
    return bool(old == new) and isinstance(old, bool) == isinstance(new, bool)


def _own_spelling(old: Mapping[str, Any], new: Mapping[str, Any], key: str, plain: Spelling) -> str:
    if key in old:
        return key
    return next((own for own in old if own not in new and plain(own) == plain(key)), key)


def _merge(table: Any, wanted: Mapping[str, Any], plain: Spelling) -> None:
    values = {_own_spelling(table, wanted, key, plain): value for key, value in wanted.items()}
    closing = _take_closing_comments(table)
    for key in [key for key in table if key not in values]:
        of_the_next = _take_closing_comments(table[key])
        del table[key]
        _put_closing_comments(table, of_the_next)
    for key, value in values.items():
        if key not in table:
            table[key] = value
        elif isinstance(table[key], Table) and table[key].is_super_table() and value == {}:
            table[key] = tomlkit.table()  # it had no heading, and would vanish with the last table under it
        elif isinstance(table[key], Mapping) and isinstance(value, Mapping):
            _merge(table[key], value, plain)
        elif isinstance(table[key], AoT) and value and isinstance(value, list):
            _merge_entries(table[key], value, plain)
        elif not _same(table.unwrap()[key], value, plain):
            table[key] = value
    _put_closing_comments(table, closing)


def _merge_entries(entries: AoT, wanted: list[Any], plain: Spelling) -> None:
    """Entries that have gone are removed first, so that those after them keep their own comments."""
    closing = _take_closing_comments(entries)
    for index in reversed(range(len(entries))):
        if len(entries) > len(wanted) and not any(_same(entries[index].unwrap(), new, plain) for new in wanted):
            of_the_next = _take_closing_comments(entries[index])
            del entries[index]
            if index:
                _put_closing_comments(entries[index - 1], of_the_next)
            else:  # no table of this list comes before, so they become part of the next heading
                entries[0].trivia.indent += "".join(line.as_string() for _, line in of_the_next)
    for index, new in enumerate(wanted):
        if index < len(entries):
            _merge(entries[index], new, plain)
        else:
            entry = tomlkit.item(new)
            entry.trivia.indent = "\n"
            entries.append(entry)
    _put_closing_comments(entries, closing)


def _last_lines(item: Any) -> list[Any]:
    """The body of the table in which the text of `item` ends."""
    if isinstance(item, AoT):
        return _last_lines(item[-1])
    if not isinstance(item, Table | Container):
        return []
    body = (item.value if isinstance(item, Table) else item).body
    last = next((value for key, value in reversed(body) if key is not None), None)
    return _last_lines(last) if isinstance(last, Table | AoT) else body


def _take_closing_comments(item: Any) -> list[Any]:
    """Comments above a heading are about that heading, but tomlkit holds them as the end of the table before."""
    body, taken = _last_lines(item), list[Any]()
    has_values = any(key is not None for key, _ in body)
    while has_values and isinstance(body[-1][1], Comment | Whitespace):
        taken.insert(0, body.pop())
    return taken


def _put_closing_comments(item: Any, lines: list[Any]) -> None:
    _last_lines(item).extend(lines)
