"""Solving for unknown types, with trials that can be undone."""

from ..types import (
    MAX_TYPE_SIZE,
    Applied,
    Scheme,
    Type,
    TypeName,
    TypeTooLarge,
    Unknown,
    solved,
    substituted,
    unknowns_in,
)


class Unifier:
    def __init__(self) -> None:
        self.level = 0
        self._trail: list[tuple[Unknown, int]] = []  # Each unknown that has changed, and its level before.

    def fresh(self) -> Unknown:
        return Unknown(self.level)

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            unknown, level = self._trail.pop()
            unknown.solution, unknown.level = None, level

    def unify(self, one: Type, other: Type) -> bool:
        """If it fails, it changes nothing."""
        mark, pairs = len(self._trail), [(one, other)]
        for left, right in pairs:
            left, right = solved(left), solved(right)
            if left is right:
                continue
            if isinstance(left, Applied) and isinstance(right, Applied):
                fits = left.head is right.head and len(left.arguments) == len(right.arguments)
                pairs += zip(left.arguments, right.arguments, strict=False)
            else:
                fits = self._solve(left, right) if isinstance(left, Unknown) else self._solve(right, left)  # type: ignore[arg-type]
            if not fits:
                self.undo(mark)
                return False
            if len(pairs) > MAX_TYPE_SIZE:
                raise TypeTooLarge
        return True

    def could_unify(self, one: Type, other: Type) -> bool:
        mark, fits = len(self._trail), self.unify(one, other)
        self.undo(mark)
        return fits

    def _solve(self, unknown: Unknown, solution: Type) -> bool:
        if isinstance(solution, Unknown) or solution.arguments:
            inner = unknowns_in(solution)
            if unknown in inner:
                return False
            self.lower(inner, unknown.level)
        self._trail.append((unknown, unknown.level))
        unknown.solution = solution
        return True

    def lower(self, unknowns: list[Unknown], level: int) -> None:
        """An unknown that an outer definition can see must not be generalised by an inner one."""
        for unknown in unknowns:
            if unknown.level > level:
                self._trail.append((unknown, unknown.level))
                unknown.level = level

    def generalised(self, type_: Type, declared: list[TypeName]) -> Scheme:
        return Scheme(type_, (*declared, *(each for each in unknowns_in(type_) if each.level > self.level)))

    def instance(self, scheme: Scheme) -> Type:
        if not scheme.variables:
            return scheme.type
        return substituted(scheme.type, {variable: self.fresh() for variable in scheme.variables})
