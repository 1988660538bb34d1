"""Random deeds and events, and the title after each of a file's statements."""

from copy import deepcopy

from indenture.frontend.conveyance.meaning.rules import DEFAULTS, Rules
from indenture.frontend.conveyance.meaning.statements import Instrument, usual_sender
from indenture.frontend.conveyance.meaning.title import Title
from indenture.frontend.conveyance.program import DeedProgram
from indenture.ir.source import Source
from indenture.ir.steps import Agree

PEOPLE = ["Ann", "Ben", "Cy", "Di"]


class Conveyancer:
    """With `doctrines` it also writes co-owners, wills, classes, entails and deeds of one kind of interest."""

    def __init__(self, random, doctrines=False, people=PEOPLE):
        self.random, self.pick, self.doctrines, self.people = random, random.choice, doctrines, people
        self.takers = ["O"]

    def chance(self, probability):
        return self.random.random() < probability

    def anyone(self):
        return self.pick([*self.people, *self.people, "O"])

    def deed(self, maker=None):
        maker = maker or self.pick(self.takers)
        verb = "conveys"
        if self.doctrines and self.chance(0.3):
            verb = self.pick(
                ["devises", "devises", "sells her reversion", "sells her remainder", "sells her life estate"]
            )
        return f"{maker} {verb} {self.chain()}."

    def chain(self, depth=0):
        text = self.clause(depth)
        for _ in range(self.pick([0, 1, 1, 2, 2, 3]) if depth == 0 else 1):
            if self.chance(0.7):
                text += f", then {self.clause(depth)}"
            else:
                outcomes = [f"then {self.clause(depth)}"] * 3 + ["the grantor may re-enter", "then to the grantor"]
                text += f", but if {self.condition(timeless=True)}, {self.pick(outcomes)}"
        return text

    def clause(self, depth):
        if depth == 0 and self.chance(0.08):
            return f"({self.chain(depth + 1)})"
        duration = self.pick(
            ["", *[" for life"] * 4, f" for the life of {self.anyone()}", " for 3 years", " for 5 years"]
        )
        gift = f"to {self.taker()}{duration}" if not self.doctrines or self.chance(0.7) else self.doctrine(duration)
        if self.chance(0.6):
            return gift
        word = self.pick(["so long as", "until", "provided that", "if", "if", "when"])
        otherwise = f", otherwise to {self.taker()} for life" if word == "if" and self.chance(0.3) else ""
        return f"{gift} {word} ({self.condition(timeless=word == 'provided that')}){otherwise}"

    def taker(self):
        self.takers.append(self.anyone())
        return self.takers[-1]

    def doctrine(self, duration):
        tenancy = self.pick(["", " as joint tenants", " as joint tenants", " as tenants by the entirety"])
        several = " and ".join(self.taker() for _ in range(self.pick([2, 2, 3])))
        kin = self.pick(["children", "children", "heirs", "heirs", "widow", "spouse", "grandchildren"])
        return self.pick(
            [f"to {several}{tenancy}{duration}"] * 3
            + [f"to {self.taker()} in tail", f"to the {kin} of {self.anyone()}"]
        )

    def condition(self, timeless=False):
        if self.chance(0.12):
            return f"{self.condition(timeless)} {self.pick(['and', 'or'])} {self.condition(timeless)}"
        one, other = self.random.sample(self.people, 2)
        verb = self.pick(["farms", "has farmed", "does not farm", "has not farmed", "ceases to farm"])
        built_in = [
            "marries",
            "is married",
            "is unmarried",
            "divorces",
            "dies",
            "is alive",
            "reaches 21",
            "has reached 30",
        ]
        built_in += [f"survives {other}", f"does not survive {other}", f"marries {other}", f"is married to {other}"]
        land = ["the land is used as a mill", "the land is not used as a mill"]
        return self.pick(
            [f"{one} {verb}"] * 3 + [f"{one} {self.pick(built_in)}"] * 3 + land + ["2 years pass"] * (not timeless)
        )

    def event(self):
        one, other = self.random.sample(self.people, 2)
        said = ["farms", "stops farming", "marries", f"marries {other}", "divorces", "reaches 21", "turns 30"]
        events = (
            [f"({one} {self.pick(said)})"] * 4 + [f"{self.anyone()} dies"] * 4 + [f"{self.pick('1246')} years pass"] * 2
        )
        events += [
            "(the land is used as a mill)",
            "(the land is no longer used as a mill)",
            f"{self.pick(self.takers)} re-enters",
        ]
        if self.doctrines:
            elder, younger = sorted([one, other], key=self.people.index)
            events += [f"{elder} has child {younger}", f"{one} divorces {other}", f"{one} marries {other}"]
        return f"{self.pick(events)}."

    def file(self):
        statements = ["O owns Elm.", *(self.event() for _ in range(self.pick([0, 0, 1, 2]))), self.deed("O")]
        later = [self.deed() for _ in range(self.pick([0, 1, 1, 2]))]
        for _ in range(self.random.randint(3, 9)):
            statements.append(later.pop(0) if later and self.chance(0.4) else self.event())
        return "\n".join([*statements, *later, self.event(), self.event()])

    def options(self):
        return {name: self.chance(0.5) for name in DEFAULTS if self.chance(0.3)} if self.doctrines else {}


def program_of(text, options=None, merger=True):
    return DeedProgram(Source("generated.deed", text), Rules(options or {}, merger))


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
