"""Text for people, kept apart from its language until it is shown.

Write `msg("Row {row} holds {volume:.2f} L", row=5, volume=4.2)` with a literal template, so that it can be
extracted for translation. A plain `str` is the user's own text or a symbol, and is never translated.
"""

import math
import numbers
import re
import string
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

MISSING = "–"


@dataclass(frozen=True)
class Message:
    template: str
    values: Mapping[str, object] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return render(self)


Text = str | Message


def msg(template: str, /, **values: object) -> Message:
    return Message(template, values)


def plural(one: str, many: str, n: int, /, **values: object) -> Message:
    """Choose a template by the count, which both templates may show as `{n}`."""
    return Message(one if n == 1 else many, {"n": n, **values})


def compose(template: str, /, **values: object) -> Message:
    """Join numbers, symbols and other messages. The template has no words, so it needs no translation."""
    return Message(template, values)


def number(value: float, spec: str = ".4g") -> Message:
    """A number that takes the reader's decimal mark."""
    return Message("{value:" + spec + "}", {"value": value})


def joined(parts: list[Text], separator: str = " ") -> Message:
    names = [f"p{index}" for index in range(len(parts))]
    return Message(separator.join("{" + name + "}" for name in names), dict(zip(names, parts, strict=True)))


def format_number(value: float, spec: str, decimal_mark: str = ".") -> str:
    """Format with no thousands mark, since 1.250 and 1,250 swap meanings between our languages."""
    if not math.isfinite(value):
        return MISSING
    text = format(value, "z" + spec if spec.startswith(".") else spec)
    if spec.endswith("g") and "e+" in text and abs(value) < 1e9:
        text = format(float(text), ".0f")
    text = re.sub(r"(?<=\d)%", " %", text.replace(".", decimal_mark))
    return "−" + text[1:] if text.startswith("-") else text


def render(text: object, translate: Callable[[str], str] = str, decimal_mark: str = ".") -> str:
    """Fill a message in. Values may be numbers, strings, messages, None, or lists of these.

    `{label:lower}` starts a message with a small letter, for use inside a sentence.
    """

    def show(value: object, spec: str) -> str:
        if isinstance(value, str):
            return value
        if spec == "lower":
            label = show(value, "")
            return label[:1].lower() + label[1:]
        if isinstance(value, Message):
            return "".join(
                literal + ("" if name is None else show(value.values[name], inner or ""))
                for literal, name, inner, _ in string.Formatter().parse(translate(value.template))
            )
        if value is None:
            return MISSING
        if isinstance(value, numbers.Integral) and spec in ("", "d"):
            return str(value)
        if isinstance(value, numbers.Real):
            return format_number(float(value), spec or ".6g", decimal_mark)
        if isinstance(value, list | tuple):
            has_commas = decimal_mark == "," and any(isinstance(item, float) for item in value)
            return ("; " if has_commas else ", ").join(show(item, spec) for item in value)
        return str(value)

    return show(text, "")
