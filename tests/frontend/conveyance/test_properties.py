"""The paper's five properties, and the agreement of its two semantics, on generated deeds and events."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indenture.frontend.conveyance.meaning.denotation import Denotation
from indenture.frontend.conveyance.meaning.naming import interests
from indenture.frontend.conveyance.meaning.statements import Instrument
from indenture.frontend.conveyance.meaning.terms import Atom, walk
from indenture.frontend.conveyance.random_programs import DeedGenerator
from support.deeds import histories, program_of, titles


def a_fee_simple_is_perpetual(random):
    program, owner, compared = program_of(DeedGenerator(random).file()), "O", 0
    for statement, title in zip(program.text.statements, titles(program), strict=True):
        now = title.term.holder if isinstance(title.term, Atom) else None
        is_own_act = statement.maker == owner if isinstance(statement, Instrument) else owner in title.history.died
        if owner is not None and not is_own_act:
            assert now == owner
            compared += 1
        owner = now
    return compared


def ownership_is_unambiguous(random):
    writer = DeedGenerator(random, doctrines=random.random() < 0.6)
    compared = 0
    for title in titles(program_of(writer.file(), writer.options())):
        possessory = [each for each in interests(title.term, title.history) if each.kind == "possessory"]
        assert sum(each.share for each in possessory) == 1
        assert writer.doctrines or len(possessory) == 1
        assert {each.holder for each in possessory} == set(title.possessors())
        assert not set(title.possessors()) & set(title.history.died)
        compared += 1
    return compared


def with_and_without(writer, earlier, grantor):
    """The titles after each later event, with and without one more deed by the grantor.

    The grantor lives throughout, since heirs stand in the grantor's shoes. Nobody re-enters, since the deed passes
    that right on. Merger is off, since it exists to defeat other people's interests.
    """
    events = [writer.event() for _ in range(12)]
    events = [each for each in events if each != f"{grantor} dies." and "re-enters" not in each]
    texts = ("\n".join([*earlier, *deed, *events]) for deed in ([writer.deed(grantor)], []))
    conveyed, kept = (titles(program_of(f"O owns Elm. {text}", merger=False)) for text in texts)
    for _ in earlier:
        next(conveyed), next(kept)
    next(conveyed)
    return zip(conveyed, kept, strict=True)


def count_others_undisturbed(pairs, grantor):
    compared = 0
    for conveyed, kept in pairs:
        if grantor not in kept.possessors():
            assert conveyed.possessors() == kept.possessors()
            compared += 1
    return compared


def nobody_gives_what_they_do_not_have(random):
    writer = DeedGenerator(random)
    earlier = [writer.deed("O"), writer.event(), writer.deed()]
    grantor = random.choice(writer.takers)
    return count_others_undisturbed(with_and_without(writer, earlier, grantor), grantor)


def first_in_time_is_first_in_right(random):
    writer = DeedGenerator(random)
    earlier = [writer.deed("O")]
    grantor = random.choice(writer.takers)
    return count_others_undisturbed(with_and_without(writer, [*earlier, writer.deed(grantor)], grantor), grantor)


def estates_are_conserved(random):
    writer = DeedGenerator(random)
    earlier, compared = [writer.deed("O")], 0
    for conveyed, kept in with_and_without(writer, earlier, random.choice(writer.takers)):
        # The deed is on line 2. What its maker keeps has the whole statement for its origin, from column 1.
        atoms = (node for node in walk(conveyed.term) if isinstance(node, Atom))
        if not any(atom.origin.line == 2 and atom.origin.column > 1 for atom in atoms):
            assert conveyed.possessors() == kept.possessors()
            compared += 1
    return compared


def the_two_semantics_agree(random):
    program = program_of(DeedGenerator(random).file(), {"destructibility": random.random() < 0.7}, merger=False)
    denotation = Denotation(program.text, histories(program))
    for number, title in enumerate(titles(program), 1):
        assert list(title.possessors()) == [denotation.possessor(number)]
    return len(program.text.statements)


PROPERTIES = [
    a_fee_simple_is_perpetual,
    ownership_is_unambiguous,
    nobody_gives_what_they_do_not_have,
    first_in_time_is_first_in_right,
    estates_are_conserved,
    the_two_semantics_agree,
]


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize("holds", PROPERTIES)
@given(random=st.randoms(use_true_random=True))
@settings(max_examples=200)
def test_property(holds, random):
    holds(random)


@pytest.mark.parametrize("holds", PROPERTIES)
def test_a_property_has_cases_to_compare(holds):
    assert sum(holds(Random(seed)) for seed in range(30)) >= 30
