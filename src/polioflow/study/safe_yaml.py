"""Read a YAML file of settings, within limits and without YAML's silent surprises."""

import codecs
import re
from pathlib import Path
from typing import Any

import yaml

from polioflow.errors import InputError

MOST_BYTES = 1_000_000
MOST_NESTING = 30
MOST_VALUES = 200_000  # Counted with every alias written out.

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark declares, if there is one."""
    return next(
        (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None
    )


def load_yaml(path: Path) -> dict[str, Any]:
    """The mapping that the file holds; an empty file holds an empty one."""
    text = _read_text(path)
    try:
        _check_limits(text)
        content = yaml.load(text, _SettingsLoader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        cause = ", ".join(filter(None, [error.context, error.problem]))
        hint = "; indent with spaces, not tabs" if "'\\t'" in cause else ""
        hint += "; the file has no-break spaces, which are not spaces" if "\xa0" in text else ""
        raise InputError(f"{path}: {line}{cause}{hint}") from None
    except yaml.reader.ReaderError as error:
        number = text.count("\n", 0, error.position) + 1
        raise InputError(
            f"{path}: line {number}: holds a control character; save the file as UTF-8 text"
        ) from None
    if content is None:
        return {}
    if not isinstance(content, dict):
        raise InputError(f"{path}: line 1: expected settings written as `key: value`")
    return content


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path}: larger than the limit of {MOST_BYTES:,} bytes for settings")
    try:
        return content.decode(marked_encoding(content) or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line}: not UTF-8 text; save the file as UTF-8") from None


def _refusal(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _check_limits(text: str) -> None:
    """Measure the document from the parser's events, before anything is built or expanded."""
    values = 0
    anchored: dict[str | None, tuple[int, int]] = {}  # Each anchor's values and height.
    open_nodes: list[tuple[str | None, int]] = []  # Anchor, and the count when it opened.
    heights = [0]
    for event in yaml.parse(text, yaml.SafeLoader):
        height = 0
        if isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, values))
            heights.append(0)
            values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = open_nodes.pop()
            height = heights.pop() + 1
            anchored[anchor] = (values - before, height)
        elif isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in open_nodes):
                raise _refusal(f"the alias *{event.anchor} contains itself", event.start_mark)
            size, height = anchored.get(event.anchor, (1, 0))
            values += size
        elif isinstance(event, yaml.ScalarEvent):
            values += 1
        heights[-1] = max(heights[-1], height)
        if len(open_nodes) + height > MOST_NESTING:
            raise _refusal(f"nested deeper than the limit of {MOST_NESTING}", event.start_mark)
        if values > MOST_VALUES:
            raise _refusal(
                f"more than the limit of {MOST_VALUES:,} values, with aliases written out",
                event.start_mark,
            )


class _SettingsLoader(yaml.SafeLoader):
    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        first_lines: dict[str, int] = {}
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise _refusal("a key must be a plain word", key.start_mark)
            if key.value in first_lines:
                raise _refusal(
                    f"the key `{key.value}` is already set on line {first_lines[key.value]}",
                    key.start_mark,
                )
            first_lines[key.value] = key.start_mark.line + 1
            # A scenario may be called `off` or `2025`: keys are always text.
            if key.tag != "tag:yaml.org,2002:merge":
                key.tag = "tag:yaml.org,2002:str"
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        if node.tag in ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float"):
            # YAML 1.1 reads 010 as 8, and 1:30 as 90.
            if re.fullmatch(r"[-+]?0\d{1,18}", str(node.value)):
                return int(node.value)
            if ":" in node.value:
                return node.value
        try:
            return super().construct_object(node, deep)
        except (ValueError, KeyError, AttributeError) as error:
            kind = node.tag.rpartition(":")[2].replace("timestamp", "date")
            raise _refusal(
                f"`{node.value!s:.40}` is not a valid {kind} ({error})", node.start_mark
            ) from None
