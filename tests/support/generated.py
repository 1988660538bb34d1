"""Random well-typed Stipula contracts, and scenarios that mostly fit them."""

from indenture.frontend.language import compile_source
from indenture.ir.source import Source

PARTIES = ["A", "B", "C"]
STATES = ["S", "T", "U"]
NUMBERS = ["0", "1", "2", "3", "0.5", "0.333333333333333333", "7.25"]
EXTREMES = ["-1", "0.000000000000000001", "170141183460469231731", "-170141183460469231731", "100000000000000"]
OPTIONS = {"start": "2031-01-01"}


class Author:
    def __init__(self, random):
        self.random = random
        self.pick = random.choice
        # Without cycles timers get slots, and with them queues.
        self.forward_only = random.random() < 0.4
        self.functions = []

    def contract(self):
        functions = "\n".join(self.function() for _ in range(self.random.randint(2, 5)))
        heading = 'assets pot, box fields n, gap, m = 2, flag = true, word = "x" agreement (A, B, C) { A : n, gap }'
        return f"stipula G {{ {heading} => @S\n{functions}\n}}"

    def function(self):
        name, caller = self.pick("fgh"), self.pick([*PARTIES, "_", "_", "A, B"])
        values, payments = self.pick([[], ["x"], ["x"]]), self.pick([[], ["p"], ["p"], ["p", "q"]])
        self.functions.append((name, caller, len(values), len(payments)))
        numbers, assets = ["n", "m", *values], ["pot", "box", *payments]
        start = self.pick(["S", *STATES[:2]] if self.forward_only else STATES)
        starts = f"@{start}" if self.forward_only else self.pick([f"@{start}", f"~@{start}", "@S @T @U"])
        guard = f"({self.condition(numbers + assets)})" if self.random.random() < 0.3 else ""
        events = [self.event(numbers, start) for _ in range(self.pick([0, 1, 1, 2, 3]))]
        body = " ; ".join([*self.block(numbers, assets), *events])
        head = f"{name}({', '.join(values)})[{', '.join(payments)}] {guard}"
        return f"{starts} {caller} : {head} {{ {body} }} => @{self.after(start)}"

    def after(self, state):
        return self.pick([*STATES, "V"][STATES.index(state) + 1 :] if self.forward_only else STATES)

    def event(self, numbers, start):
        deadline = self.pick(["now", "now + 1", "now + gap", "now + 2D", "3", f"now + {self.number(numbers)}"])
        state = self.pick(STATES[STATES.index(start) + 1 :] if self.forward_only else STATES)
        body = " ; ".join(self.block(["n", "m"], ["pot", "box"]))
        return f"{deadline} >> @{state} {{ {body} }} => @{self.after(state)}"

    def block(self, numbers, assets, depth=0):
        return [self.statement(numbers, assets, depth) for _ in range(self.random.randint(0, 3))]

    def statement(self, numbers, assets, depth):
        source, target = self.pick([*assets, assets[-1]]), self.pick([*PARTIES, "pot", "pot", "box"])
        readable = numbers + assets
        if depth < 2 and self.random.random() < 0.2:
            then, otherwise = (" ; ".join(self.block(numbers, assets, depth + 1)) for _ in range(2))
            return f"if ({self.condition(readable)}) {{ {then} }} else {{ {otherwise} }}"
        return self.pick(
            [
                f"{source} -o {target}",
                f"{source} -o {target}",
                f"{source} / 3 -o {target}",
                f"{self.number(readable)} -o {source}, {target}",
                f"{self.number(readable)} -> {self.pick(['m', 'n', 'm, A', 'B'])}",
                f"{self.condition(readable)} -> {self.pick(['flag', 'C'])}",
                f"{self.pick(['now', 'word', 'gap', 'now - gap'])} -> _",
                f'"{self.pick("xy")}" -> word',
            ]
        )

    def number(self, names, depth=0):
        if depth > 1 or self.random.random() < 0.5:
            return self.pick([*names, *names, *NUMBERS])
        return f"({self.number(names, depth + 1)} {self.pick('+-*/')} {self.number(names, depth + 1)})"

    def condition(self, names):
        comparison = f"{self.number(names)} {self.pick(['<', '<=', '==', '!=', '>', '>='])} {self.number(names)}"
        return self.pick([comparison, f"flag || {comparison}", f"!flag && {comparison}", 'word != "y"', "now < 3"])

    def scenario(self, length=14):
        steps = [f"agree n = {self.pick(NUMBERS)}, gap = {self.pick('0123')}"]
        for _ in range(length):
            waits = [f"{self.pick(['wait', 'idle'])} {self.pick(['0', '1', '1', '2', '86399s', '1s'])}", "settle"]
            steps.append(self.call() if self.random.random() < 0.65 else self.pick([waits[0], *waits]))
        return "\n".join(steps)

    def call(self):
        name, caller, values, payments = self.pick(self.functions)
        caller = caller if caller in PARTIES and self.random.random() < 0.9 else self.pick([*PARTIES * 3, "Outsider"])
        arguments = [self.pick(NUMBERS * 4 + EXTREMES) for _ in range(values + payments)]
        return f"{caller}: {name}({', '.join(arguments[:values])})[{', '.join(arguments[values:])}]"


def compiled(text):
    return compile_source(Source("generated.stipula", text), "stipula", OPTIONS)


def steps_of(program, scenario):
    return [line.step for line in program.read_scenario(Source("generated.scenario", scenario)).lines]
