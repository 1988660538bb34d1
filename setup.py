"""Finds the packages. All other settings are in `pyproject.toml`.

The compiler's stages stand at the top of the repository, and install under `indenture`. A checkout has a link to each
in `indenture/`, for mypy and editors. Nothing here follows those links, so a build works without them.
"""

from pathlib import Path

from setuptools import find_packages, setup

STAGES = sorted(path.parent.name for path in Path().glob("*/__init__.py") if path.parent.name != "indenture")


def packages_in(folder: str) -> list[str]:
    return list(find_packages(include=[folder, f"{folder}.*"]))


tools = [name for name in packages_in("indenture") if name.partition(".")[2].partition(".")[0] not in STAGES]
stages = [f"indenture.{name}" for stage in STAGES for name in packages_in(stage)]

setup(
    packages=tools + stages,
    package_dir={"indenture": "indenture", **{f"indenture.{stage}": stage for stage in STAGES}},
)
