"""The commands that only eFLINT has: `explain`, `repl`, `search` and `build --emit clingo`.

Every command imports this file, `explain.py` and `search.py` as it starts, so the three import their work late.
"""

from indenture.frontend.interface.commands import Command, Commands, Console, EmitForm, Flag, InputFile

from .explain import run_explain
from .search import DEFAULT_DEPTH, logic_program, run_search


def _run_repl(console: Console, file: InputFile) -> bool:
    from .repl import run_repl

    return run_repl(console, file)


COMMANDS = Commands(
    commands=(
        Command(
            "explain",
            "Answer an eFLINT query, and show the clauses that decide it.",
            run_explain,
            arguments=("expression",),
            flags=(Flag("line", "Ask before this line. Default: at the end of the file.", int, "N"),),
        ),
        Command("repl", "Run an eFLINT file, then take phrases one at a time.", _run_repl, needs_file=False),
        Command(
            "search",
            "Find a shortest eFLINT scenario that reaches a goal or a violation.",
            run_search,
            flags=(
                Flag("goal", "A Boolean query that is to become true.", str, "EXPR"),
                Flag("violation", "Look for a step that counts as a violation.", bool),
                Flag("depth", f"The most steps. Default: {DEFAULT_DEPTH}.", int, "N", DEFAULT_DEPTH),
                Flag("any-act", "Try disabled acts too.", bool),
            ),
        ),
    ),
    emit_forms=(EmitForm("clingo", "a logic program", logic_program),),
)
