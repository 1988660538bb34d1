"""The title after each of a file's statements."""

from copy import deepcopy

from indenture.frontend.conveyance.meaning.rules import Rules
from indenture.frontend.conveyance.meaning.statements import Instrument, usual_sender
from indenture.frontend.conveyance.meaning.title import Title
from indenture.frontend.conveyance.module import DeedModule
from indenture.ir.steps import Agree
from indenture.support.source import Source


def program_of(text, options=None, merger=True):
    return DeedModule(Source("generated.deed", text), Rules(options or {}, merger))


def titles(program, statements=None):
    """The title after each statement. It is one object that changes, so use each before taking the next."""
    title = Title(program.text, program.rules)
    for statement in statements or program.text.statements:
        title.take(statement)
        yield title


def histories(program):
    return [Title(program.text, program.rules).history, *(deepcopy(title.history) for title in titles(program))]


def in_another_order(program, random):
    """What happens at deployment, and then the rest with the events shuffled. Deeds keep their order."""
    statements = program.text.statements
    start = statements.index(program.text.instruments[0]) + 1
    deeds = iter(program.text.instruments[1:])
    later = random.sample(statements[start:], len(statements) - start)
    return statements[:start], [next(deeds) if isinstance(each, Instrument) else each for each in later]


def compare_with_engine(program, engine, opening, later):
    """The engine runs the lowered IR. After each statement it must give the possessors that the title does."""
    title = Title(program.text, program.rules)
    for statement in opening:
        title.take(statement)
    assert engine.take(Agree({})).refusal is None
    whole = program.contract.title.whole
    for statement in [None, *later]:
        if statement is not None:
            caveat = title.take(statement)
            outcome = engine.take(program.lowered.calls.call(statement, usual_sender(statement)))
            assert (outcome.refusal is not None) == (caveat is not None and caveat[0] == "impossible-event")
        where = statement and statement.span.line
        assert engine.title() == {holder: share * whole for holder, share in title.possessors().items()}, (
            f"line {where}"
        )
