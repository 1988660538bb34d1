"""Random deeds and events, one statement a line."""

from collections.abc import Sequence
from random import Random

from indenture.frontend.interface.language import RandomProgram

from .meaning.rules import DEFAULTS

PEOPLE = ["Ann", "Ben", "Cy", "Di"]


class DeedGenerator:
    """With `doctrines` it also writes co-owners, wills, classes, entails and deeds of one kind of interest."""

    def __init__(self, random: Random, doctrines: bool = False, people: Sequence[str] = PEOPLE) -> None:
        self.random, self.pick, self.doctrines, self.people = random, random.choice, doctrines, people
        self.takers = ["O"]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def anyone(self) -> str:
        return self.pick([*self.people, *self.people, "O"])

    def deed(self, maker: str | None = None) -> str:
        maker = maker or self.pick(self.takers)
        verb = "conveys"
        if self.doctrines and self.chance(0.3):
            verb = self.pick(
                ["devises", "devises", "sells her reversion", "sells her remainder", "sells her life estate"]
            )
        return f"{maker} {verb} {self.chain()}."

    def chain(self, depth: int = 0) -> str:
        text = self.clause(depth)
        for _ in range(self.pick([0, 1, 1, 2, 2, 3]) if depth == 0 else 1):
            if self.chance(0.7):
                text += f", then {self.clause(depth)}"
            else:
                outcomes = [f"then {self.clause(depth)}"] * 3 + ["the grantor may re-enter", "then to the grantor"]
                text += f", but if {self.condition(timeless=True)}, {self.pick(outcomes)}"
        return text

    def clause(self, depth: int) -> str:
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

    def taker(self) -> str:
        self.takers.append(self.anyone())
        return self.takers[-1]

    def doctrine(self, duration: str) -> str:
        tenancy = self.pick(["", " as joint tenants", " as joint tenants", " as tenants by the entirety"])
        several = " and ".join(self.taker() for _ in range(self.pick([2, 2, 3])))
        kin = self.pick(["children", "children", "heirs", "heirs", "widow", "spouse", "grandchildren"])
        return self.pick(
            [f"to {several}{tenancy}{duration}"] * 3
            + [f"to {self.taker()} in tail", f"to the {kin} of {self.anyone()}"]
        )

    def condition(self, timeless: bool = False) -> str:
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

    def event(self) -> str:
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

    def file(self, most_later_deeds: int = 2) -> str:
        statements = ["O owns Elm.", *(self.event() for _ in range(self.pick([0, 0, 1, 2]))), self.deed("O")]
        later = [self.deed() for _ in range(min(most_later_deeds, self.pick([0, 1, 1, 2])))]
        for _ in range(self.random.randint(3, 9)):
            statements.append(later.pop(0) if later and self.chance(0.4) else self.event())
        return "\n".join([*statements, *later, self.event(), self.event()])

    def options(self) -> dict[str, bool]:
        return {name: self.chance(0.5) for name in DEFAULTS if self.chance(0.3)} if self.doctrines else {}


def random_program(random: Random) -> RandomProgram:
    """Generate a source that is small enough to compile quickly."""
    generator = DeedGenerator(random, random.random() < 0.5, PEOPLE[: random.randint(2, 4)])
    text = generator.file(most_later_deeds=1)
    return RandomProgram(text, {name: str(value).lower() for name, value in generator.options().items()})
