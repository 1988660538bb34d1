"""Generated contracts for the analyses, and a judge of them that uses only the simulator and brute force."""

import heapq
from itertools import count, product
from random import Random

from indenture.analysis.analysing import analyse
from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.frontend.stipula.random_programs import StipulaGenerator
from indenture.ir.observations import Cause, Performed, TimerFailed
from indenture.ir.steps import SETTLE, Agree, Call, Wait
from indenture.ir.values import ONE, Type
from indenture.simulator.machine import Configuration, take
from indenture.support.source import Source
from indenture.verify.generation import Generator, GeneratorContext

DAY = 86_400
STATES = "STUV"


def bargain(random):
    """Small, and with guards and deadlines that matter, so that every verdict is common."""
    pick = random.choice

    def statement(depth=0):
        plain = [*["pot -o A", "box -o B", "pot -o B  box -o A"] * 2, "pot -o box", "pot / 2 -o A", "fee -o pot, B"]
        plain += ["1 -o box, A", "n + 1 -> n", "0 -> n", "true -> on", "!on -> on", "pot * 0.3 -o box"]
        return f"if ({test()}) {{ {statement(1)} }}" if not depth and random.random() < 0.15 else pick(plain)

    def test():
        return pick(
            ["on", "!on", "n < 2", "n == 1", "n > 2", "pot >= fee", "pot == 0", "box > pot", "now < gap", "now > 2"]
        )

    def function(name):
        value, paid = pick(["", "", "x"]), pick(["", "h"])
        tests = [test(), test(), *(["h == fee", "h > 0", "h >= 2 * fee", "h + pot <= 5"] * bool(paid))]
        tests += ["x > n", "x <= pot", "x * 2 == pot"] * bool(value)
        guard = f"({pick(tests)})" if random.random() < 0.5 else ""
        body = [statement() for _ in range(pick([0, 1, 1, 2]))] + [pick(["x -o pot, A", "x -> n"])] * bool(value)
        body += [pick(["h -o pot"] * 6 + ["h -o box"] * 3 + ["fee -o h, pot", "fee -o h, box  h -o A"])] * bool(paid)
        random.shuffle(body)
        for _ in range(pick([0, 0, 1, 1, 2])):
            deadline = pick(["now", "now + 1", "now + 2", "now + gap", "gap", "3"])
            body.append(f"{deadline} >> @{pick(STATES)} {{ {statement()} }} => @{pick(STATES)}")
        start = pick(["@S", "@S", "@T", "@T", "@U", "@V", "@T @U", "~@S"])
        return f"{start} {pick('AAB_')} : {name}({value})[{paid}] {guard} {{ {' ; '.join(body)} }} => @{pick(STATES)}"

    functions = [function(pick("fghijk")) for _ in range(random.randint(3, 6))]
    functions += pick([[], [f"@S @T @U @V _ : out() ({test()}) {{ pot -o A  box -o B }} => @V"]])
    heading = "stipula G { assets pot, box fields fee, gap, n = 0, on = false agreement (A, B) { A : fee, gap } => @S"
    return "\n".join([heading, *functions, "}"])


class Trial:
    def __init__(self, seed):
        self.random = Random(seed)
        self.text = StipulaGenerator(self.random).contract() if seed % 4 == 0 else bargain(self.random)
        self.program = compile_source(
            Source("generated", self.text), Settings("stipula", {"start": "2031-01-01"})
        ).module
        self.contract = self.program.contract
        self.analysis = analyse(self.contract, self.program.codec, self.program.calendar)
        self.generator = Generator(GeneratorContext(self.contract, self.program.codec, DAY), self.random)

    def run_from(self, current):
        """Until something overflows, which the analyses leave aside."""
        for step, after, outcome in self.generator.run(current):
            failures = [each.refusal.cause for each in outcome.log if isinstance(each, TimerFailed)]
            numbers = [
                each for each in (*after.variables.values(), *after.holdings.values()) if not isinstance(each, str)
            ]
            if Cause.OVERFLOW in failures or any(abs(each) > 2**90 for each in numbers) or after.clock > 2**40:
                return
            yield step, after, outcome

    def runs(self, number):
        for _ in range(number):
            values = {Type.NUMBER: [0, 1, ONE // 3, ONE, 2 * ONE, 7 * ONE], Type.TIME: [0, 1, DAY, 2 * DAY, 5 * DAY]}
            values |= {Type.TEXT: ["x", "y"], Type.BOOL: [True, False]}
            terms = {each.name: {each.type: self.random.choice(values[each.type])} for each in self.contract.terms}
            start = self.program.calendar.start + self.random.choice([0, 0, DAY, 9 * DAY])
            yield from self.run_from(take(self.contract, Configuration(clock=start), Agree(terms))[0])

    def held(self, current):
        return sum(amount for name, amount in current.holdings.items() if name not in self.contract.stranded)

    def _steps(self, current, idle):
        yield from (Wait(each.deadline - current.clock) for each in current.timers[:2])
        yield from (Wait(seconds) for seconds in (1, DAY, 30 * DAY))
        known = [*current.holdings.values(), *(each for each in current.variables.values() if type(each) is int)]
        near = {0, ONE, *(each for value in known for each in (value, value + 1, value // 2, 2 * value, -value % ONE))}
        values = {
            Type.NUMBER: sorted(near),
            Type.TIME: [0, DAY, 9 * DAY],
            Type.TEXT: ["x", "y"],
            Type.BOOL: [True, False],
        }
        for each in (each for each in self.contract.transitions if current.state in each.states):
            arguments = product(*([{p.type: value} for value in values[p.type]] for p in each.parameters))
            amounts = list(product(sorted(near), repeat=len(each.assets)))[:40]
            callers = [caller for caller in each.callers if caller != idle]
            yield from (Call(caller, each.name, *rest) for caller, *rest in product(callers, arguments, amounts))

    def can_be_emptied(self, start, idle=None, most_steps=20_000):
        """By the fewest steps, or else greedily."""
        costs = (lambda depth, held: (depth, held), lambda depth, held: (held, depth))
        return any(self._finds_a_way(take(self.contract, start, SETTLE)[0], idle, cost, most_steps) for cost in costs)

    def _finds_a_way(self, start, idle, cost, most_steps):
        order, seen, waiting = count(), set(), [((), 0, 0, start)]
        while waiting and most_steps > 0:
            _, _, depth, current = heapq.heappop(waiting)
            for step in (SETTLE, *self._steps(current, idle)):
                after = take(self.contract, take(self.contract, current, step)[0], SETTLE)[0]
                if not self.held(after):
                    return True
                timers = tuple((each.clause, each.deadline - after.clock) for each in after.timers)
                age, most_steps = min(after.clock - after.agreed_at, 20 * DAY), most_steps - 1
                if (key := (after.state, *after.variables.values(), *after.holdings.values(), timers, age)) not in seen:
                    seen.add(key)
                    heapq.heappush(waiting, (cost(depth, self.held(after)), next(order), depth + 1, after))
        return False

    def faults(self, runs=12):
        """Each way in which the simulator contradicts a proof."""
        found, ends = self.analysis, {}
        for _, after, outcome in self.runs(runs):
            for entry in outcome.log:
                if isinstance(entry, Performed) and entry.clause in found.unreachable:
                    yield f"clause {entry.clause} ran"
            if found.liquid and any(after.holdings[name] for name in self.contract.stranded):
                yield "a payment was stranded"
            ends[after.state, bool(after.timers), *map(bool, after.holdings.values())] = after
        for idle, verdict in ({None: found.drains} | found.without).items():
            for end in ends.values() if verdict.holds else ():
                if not self.can_be_emptied(end, idle):
                    yield f"without {idle}, no way was found to empty {end}"
            if verdict.holds is False and self.can_be_emptied(verdict.witness.end, idle, 300):
                yield f"without {idle}, a contract that was called frozen was emptied"
