"""Finds the packages and their files. All other settings are in `pyproject.toml`.

The compiler's stages stand at the top of the repository, and install under `indenture`. A checkout has a link to each
in `indenture/`, for mypy and editors. Nothing here reads those links, so a build works without them.
"""

from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import setup

TOP = Path("indenture")
STAGES = sorted(path.parent for path in Path().glob("*/__init__.py") if path.parent != TOP)
LINKS = {TOP / stage for stage in STAGES}
# What tools and editors leave in a checkout.
LEFTOVERS = (".*", "__pycache__", "node_modules", "package-lock.json", "*.pyc", "*.orig", "*.rej", "*~")


def files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path in LINKS or any(fnmatch(path.name, pattern) for pattern in LEFTOVERS):
            continue
        if path.is_dir():
            yield from files_in(path)
        else:
            yield path


def package_name(folder: Path) -> str:
    installed = folder if folder.is_relative_to(TOP) else TOP / folder
    return ".".join(installed.parts)


def data_by_package() -> dict[str, list[str]]:
    """Every package, with the files that are not its modules. A file belongs to the nearest package above it."""
    found: dict[str, list[str]] = {}
    for top_folder in (TOP, *STAGES):
        for file in files_in(top_folder):
            package = next(folder for folder in file.parents if (folder / "__init__.py").is_file())
            data = found.setdefault(package_name(package), [])
            if file.suffix != ".py" or file.parent != package:
                data.append(file.relative_to(package).as_posix())
    return found


# setuptools would add to an archive whatever an earlier build listed here, or left in `build/`.
Path("indenture.egg-info", "SOURCES.txt").unlink(missing_ok=True)
with TemporaryDirectory() as empty_build_folder:
    package_data = data_by_package()
    setup(
        packages=list(package_data),
        package_data=package_data,
        package_dir={package_name(folder): folder.name for folder in (TOP, *STAGES)},
        options={"build": {"build_base": empty_build_folder}},
    )
