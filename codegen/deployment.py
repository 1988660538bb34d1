"""What a deal fixes, and how each form takes it in: through a constructor, with signatures, or as a clone."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from indenture.ir import nodes as ir
from indenture.ir.encoding import signed_text
from indenture.ir.values import EnumType, Type
from indenture.support.files import sha256

from .forms import Form, for_any_dates
from .statements import Context
from .storage import Layout

_PROXY_BYTES = 45  # ERC-1167.


class Member(NamedTuple):
    """Of one of the structs that a deal is given in."""

    type: str
    name: str
    struct: str
    size: int | None  # If it can be kept in the code.

    @property
    def given(self) -> str:
        return f"_{self.struct.lower()}.{self.name}"


def text_hash(lowered: ir.Contract, form: Form) -> str | None:
    """Hash the source and the IR's signed form, for parties to sign. None if this form takes no signatures."""
    if form == "plain" or not any(role.consents for role in lowered.roles):
        return None
    meaning = signed_text(for_any_dates(lowered) if form == "clone" else lowered)
    return "0x" + sha256(f"{lowered.source.text}\0{meaning}".encode(errors="replace"))


def write_form(context: Context, layout: Layout, form: Form, signed: str | None) -> dict[str, Any]:
    structs, factory = _structs(context, layout, form), context.names.factory
    given = [(struct, f"_{struct.lower()}") for struct in structs]
    given += [("uint256", "_nonce"), ("Signature[]", "_signatures")] if signed else []
    members = [member for each in structs.values() for member in each]
    return {
        "factory": factory,
        "text_hash": signed,
        "structs": list(structs),
        "dates": structs.get("Dates", []),
        "deal_parameters": [f"{type_}{'' if type_ == 'uint256' else ' memory'} {name}" for type_, name in given],
        "deal_arguments": [name for _, name in given],
        "fixing": list(_fixing_a_clone(context, layout, members) if form == "clone" else _fixing(context, members)),
        "in_the_code": list(_in_the_code(context, members)),
        "signing": _signing(context, structs),
    }


def _structs(context: Context, layout: Layout, form: Form) -> dict[str, list[Member]]:
    """Those that would be empty are left out."""
    contract, names, sizes = context.contract, context.names, {each.name: each.size for each in layout.immutables}
    members = [Member("address", names.globals[role.name], "Parties", 20) for role in contract.roles]
    for term in contract.terms:
        members.append(Member(names.type_of(term.type), name := names.globals[term.name], "Terms", sizes.get(name)))
    dated = (each for each in contract.variables if each.date is not None and form == "clone")
    members += [Member("int64", names.globals[each.name], "Dates", None) for each in dated]
    for token, (_, address, detail) in names.tokens.items():
        members.append(Member("address", address, "Tokens", 20))
        members += [Member("uint256", detail, "Tokens", 32)] if token.is_unique else []
    structs: dict[str, list[Member]] = {}
    for member in members:
        structs.setdefault(member.struct, []).append(member)
    return structs


def _checked(context: Context, member: Member) -> str:
    consenting = (context.names.globals[role.name] for role in context.contract.roles if role.consents)
    if member.struct == "Parties" and member.name in consenting:
        return f"_nonZero({member.given})"
    return f"_withCode({member.given})" if (member.struct, member.type) == ("Tokens", "address") else member.given


def _fixing(context: Context, members: list[Member]) -> Iterator[str]:
    for member in members:
        yield from [f"_limit({member.given});"] if member.type == "string" else []
        yield f"{member.name} = {_checked(context, member)};"
    for token, (_, address, grain) in context.names.tokens.items():
        yield from [] if token.is_unique else [f"{grain} = _grainOf({context.names.fixed(address)});"]


def _fixing_a_clone(context: Context, layout: Layout, members: list[Member]) -> Iterator[str]:
    """It has only to check what is in its code. It runs no constructor, so first values are set here too."""
    in_the_code = [each for each in members if each.size]
    checks = {each: checked for each in in_the_code if (checked := _checked(context, each)) != each.given}
    yield from (f"{checked};" for checked in checks.values())
    yield from _fixing(context, [each for each in members if not each.size])
    yield from (f"{each.name} = {each.initial};" for slot in layout.slots for each in slot if each.initial)
    if not any(role.consents for role in context.contract.roles):
        used = {each.struct for each in members if not each.size or each in checks}
        unused = dict.fromkeys(each.struct for each in members if each.struct not in used)
        yield from (f"_{struct.lower()}; // Not used here." for struct in unused)


def _in_the_code(context: Context, members: list[Member]) -> Iterator[tuple[Member, str]]:
    """Each value that follows a clone's proxy, and how its getter reads it."""
    offset = _PROXY_BYTES
    for member in members:
        if member.size:
            number = f"uint{8 * member.size}(bytes{member.size}(_fixedAt({offset})))"
            special = {"bool": f"{number} != 0", "uint256": number}
            yield member, special.get(member.type, f"{member.type}({number})")
            offset += member.size


def _signing(context: Context, structs: dict[str, list[Member]]) -> dict[str, Any]:
    """EIP-712's names for the types, and what it hashes of each struct."""
    enums = {context.names.enums[each.type] for each in context.contract.terms if isinstance(each.type, EnumType)}
    text = context.names.type_of(Type.TEXT)

    def type_of(struct: str) -> str:
        members = (f"{'uint8' if each.type in enums else each.type} {each.name}" for each in structs[struct])
        return f"{struct}({','.join(members)})"

    def hashed(struct: str) -> str:
        if all(each.type != text for each in structs[struct]):
            return f"_{struct.lower()}"
        return ", ".join(f"keccak256(bytes({e.given}))" if e.type == text else e.given for e in structs[struct])

    deal = "".join(f"{struct} {struct.lower()}," for struct in structs)
    return {
        "types": [
            f"Consent(address signer,bytes32 text,{deal}uint256 nonce,uint256 expiry)",
            *map(type_of, sorted(structs)),
        ],
        "structs": [(struct, type_of(struct), hashed(struct)) for struct in structs],
    }
