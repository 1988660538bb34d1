"""Who a person's heirs and descendants are, and in what shares."""

from collections import defaultdict
from fractions import Fraction

from .history import STATE, History, heirs_of
from .rules import Rules

Shares = dict[str, Fraction]


def equally(people: list[str]) -> Shares:
    return {person: Fraction(1, len(people)) for person in people}


def heirs_at_death(person: str, history: History) -> Shares:
    """The surviving spouse alone; failing that, the descendants by representation. Empty with no known family."""
    spouse = history.named_spouse(person)
    return equally([spouse]) if spouse else descendants(person, "by representation", history)


def takers_on_intestacy(person: str, history: History, rules: Rules) -> Shares:
    return history.heirs[person] or equally([heirs_of(person) if rules["presume_heirs"] else STATE])


def next_in_tail(ancestor: str, history: History) -> str | None:
    return next(filter(history.lives, history.descendants(ancestor)), None)


def descendants(ancestor: str, scheme: str, history: History) -> Shares:
    """A descendant takes only if no living one stands above them. It goes down one generation at a time."""
    if scheme == "by primogeniture":
        return equally([heir] if (heir := next_in_tail(ancestor, history)) else [])
    lines = _living_lines(ancestor, history)
    taken: defaultdict[str, Fraction] = defaultdict(Fraction)
    dead: Shares = {ancestor: Fraction(1)}
    while dead:
        generation = _next_generation(dead, scheme, lines, history)
        for person in filter(history.lives, generation):
            taken[person] += generation[person]
        dead = {person: share for person, share in generation.items() if not history.lives(person)}
    return equally(list(taken)) if scheme == "per capita" else dict(taken)


def _living_lines(ancestor: str, history: History) -> set[str]:
    """The descendants who are alive or have a living descendant."""
    family = list(history.descendants(ancestor))
    parents: dict[str, list[str]] = {}
    for person in family:
        for child in history.children.get(person, ()):
            parents.setdefault(child, []).append(person)
    lines: set[str] = set()
    waiting = list(filter(history.lives, family))
    while waiting:
        lines.add(person := waiting.pop())
        waiting += parents.pop(person, [])
    return lines


def _next_generation(dead: Shares, scheme: str, lines: set[str], history: History) -> Shares:
    branches = {parent: [child for child in history.children.get(parent, ()) if child in lines] for parent in dead}
    if scheme != "per stirpes":
        pooled = list(dict.fromkeys(child for children in branches.values() for child in children))
        pool = sum(dead.values())
        return {child: share * pool for child, share in equally(pooled).items()}
    shares: Shares = {}
    for parent, children in branches.items():
        for child in children:
            shares[child] = shares.get(child, Fraction(0)) + dead[parent] / len(children)
    return shares
