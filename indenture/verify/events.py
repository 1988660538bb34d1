"""`generator_for`, for callers that give a playbook no hints. Use `generation.generator_for(subject.playbook, …)`."""

from random import Random

from indenture.frontend.interface.hints import Batching, FuzzHints, Strategy
from indenture.ir.values import Type

from . import generation


def generator_for(playbook: generation.Playbook, random: Random) -> generation.Generator:
    contract = playbook.contract
    if contract.accounts is not None:
        grant = next(each for each in contract.transitions if any(p.type is Type.ACCOUNT for p in each.parameters))
        open_, commit, abandon = (each.name for each in contract.transitions if each.number > grant.number)
        batching = Batching(open=open_, commit=commit, abandon=abandon)
        playbook.hints = FuzzHints(strategy=Strategy.FACTS, grant=grant.name, batching=batching)
    elif contract.settling is not None:
        playbook.hints = FuzzHints(strategy=Strategy.EVENTS)
    return generation.generator_for(playbook, random)
