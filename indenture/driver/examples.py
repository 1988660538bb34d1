"""`examples`: the contracts that ship with Indenture, each with its scenarios."""

from dataclasses import dataclass
from pathlib import Path

from indenture.frontend.hints import nearest
from indenture.frontend.interface.language import language_by_extension
from indenture.support.diagnostics import UsageError

from .outputs import write_outputs
from .settings import PathName


@dataclass(frozen=True, kw_only=True)
class Example:
    name: str
    language: str
    summary: str
    file: Path
    scenarios: tuple[Path, ...]


def examples() -> list[Example]:
    from indenture import contracts

    folder = Path(contracts.__file__).resolve().parent
    return [
        Example(
            name=file.stem,
            language=language.name,
            summary=file.read_text(encoding="utf-8").partition("\n")[0].lstrip("/-").strip(),
            file=file,
            scenarios=(*folder.glob(f"{file.stem}.scenario"), *sorted(folder.glob(f"{file.stem}-*.scenario"))),
        )
        for file in sorted(folder.iterdir())
        if (language := language_by_extension(file))
    ]


def copy_example(name: str, to: PathName = ".") -> tuple[Path, ...]:
    """Copy an example and its scenarios into a folder. It never replaces a file that differs from the copy."""
    shipped = {example.name: example for example in examples()}
    if name not in shipped:
        near = nearest(name, shipped)
        raise UsageError(
            f"there is no example `{name}`; " + (f"did you mean `{near}`?" if near else f"try {', '.join(shipped)}")
        )
    copies = {Path(to, file.name): file.read_bytes() for file in (shipped[name].file, *shipped[name].scenarios)}
    for path, content in copies.items():
        if path.is_file() and path.read_bytes() != content:
            raise UsageError(f"{path} already exists and differs from the example; move it away first")
    write_outputs(copies)
    return tuple(copies)
