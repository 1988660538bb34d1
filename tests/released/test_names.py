"""The public names of `indenture.api`, and each command's arguments and flags. More may be added."""

import dataclasses
import inspect

import click

from indenture import api
from indenture.cli import main

POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def signature_of(function):
    """`required` is a list, so that a new parameter passes only if it has a default."""
    described = {"required": [], "parameters": {}}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        words = parameter.kind.description
        if parameter.kind in POSITIONAL:
            words += f" at {position}"
        if parameter.default is not parameter.empty:
            words += f", default {parameter.default!r}"
        elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            described["required"].append(parameter.name)
        described["parameters"][parameter.name] = words
    described["required"].sort()
    return described


def members_of(cls):
    """A field may become a property, or the reverse: a program reads both in the same way."""
    members = {}
    for name in dir(cls):
        if name.startswith("_") or hasattr(Exception, name):
            continue
        member = getattr(cls, name)
        members[name] = signature_of(member) if inspect.isroutine(member) else "attribute"
    if dataclasses.is_dataclass(cls):
        for field in dataclasses.fields(cls):
            if not field.name.startswith("_"):
                members[field.name] = "attribute"
    return members


def description_of(public):
    if not inspect.isclass(public):
        return signature_of(public)
    described = {"members": members_of(public)}
    if issubclass(public, Exception):
        described["bases"] = {base.__name__: True for base in public.__mro__[1:-2]}
    if inspect.isfunction(public.__init__):
        described["constructor"] = signature_of(public)
    return described


def test_the_names_of_the_api(pins):
    pins("api").check("indenture.api", {name: description_of(getattr(api, name)) for name in api.__all__})


def command_behind(arguments, monkeypatch):
    """The click command that `main` reaches, caught as it is asked for its help."""
    asked = []

    def get_help(context):
        asked.append(context)
        return ""

    monkeypatch.setattr(click.Context, "get_help", get_help)
    assert main([*arguments, "--help"]) == 0
    return asked[0]


def parameter_of(parameter):
    info = parameter.to_info_dict()
    described = {"type": info["type"]["name"], "required": info["required"], "default": info["default"]}
    described |= {key: info[key] for key in ("nargs", "multiple", "is_flag") if key in info}
    described |= {key: info["type"][key] for key in ("min", "max") if key in info["type"]}
    if "choices" in info["type"]:
        described["choices"] = dict.fromkeys(info["type"]["choices"], True)
    return described


def usage_of(command):
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    described = {"required": sum(each.required for each in command.params)}
    for position, argument in enumerate(arguments, 1):
        described[f"argument {position}"] = parameter_of(argument)
    for option in command.params:
        if isinstance(option, click.Option):
            for flag in (*option.opts, *option.secondary_opts):
                if flag.startswith("--"):
                    described[flag] = parameter_of(option)
                else:
                    described[flag] = f"short for {max(option.opts, key=len)}"
    return described


def test_the_commands_and_their_flags(pins, monkeypatch):
    context = command_behind([], monkeypatch)
    usages = {"indenture": usage_of(context.command)}
    for name in context.command.list_commands(context):
        usages[name] = usage_of(command_behind([name], monkeypatch).command)
    pins("flags").check("commands", usages)
