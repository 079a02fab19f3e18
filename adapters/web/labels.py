"""What the console calls things, where the catalogues may have no entry for one."""

from typing import Protocol, runtime_checkable

from ...application.commands import COMMANDS
from ...domain.values import Text
from ...words import Message, Worded, catalogue, say


def known(*messages: Message) -> Message | None:
    """The first that has an entry."""
    return next((one for one in messages if one.code in catalogue("en")), None)


def as_it_is(text: str) -> Text:
    return Text(ja=text, en=text)


def term(name: str) -> Worded:
    return known(say(f"term.{name}")) or as_it_is(name)


def field(name: str, step: str = "") -> Worded:
    return known(say(f"web.field.{step}.{name}"), say(f"web.field.{name}")) or term(name)


def hint(name: str, step: str) -> Worded | None:
    return known(say(f"web.hint.{step}.{name}"), say(f"web.hint.{name}"))


def choice(box: str, name: str) -> Worded:
    return known(say(f"web.choice.{box}.{name}"), say(f"web.choice.{name}")) or as_it_is(name)


def reason(text: str) -> Worded:
    """An event gives a code, or what a clerk typed."""
    return known(say(f"web.reason.{text}")) or as_it_is(text)


def hold(word: str) -> Worded:
    return known(say(f"web.hold.{word}")) or as_it_is(word)


@runtime_checkable
class _Coded(Protocol):
    sentence: str | None
    values: dict[str, str]


def advice(about: object) -> Message | None:
    """What to do next about a finding, a hold or a warning, where the console has a way."""
    if not isinstance(about, _Coded):
        return None
    return known(say(f"web.next.{about.sentence}", **about.values))


# A command that has a title has a guided form, at /steps/NAME.
STEPS = [name for name in COMMANDS if known(say(f"web.step.{name}"))]
