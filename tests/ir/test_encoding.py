"""The IR's stored form and signed form: version 1 stays as it is, loses nothing, and refuses damaged data."""

import copy
import dataclasses
import json
from pathlib import Path
from random import Random

import pytest

from indenture import api
from indenture.codegen.deployment import text_hash
from indenture.driver.compilation import compile_file, compile_source
from indenture.driver.settings import Settings
from indenture.frontend.interface.language import languages
from indenture.ir import nodes as ir
from indenture.ir import printer
from indenture.ir.encoding import EncodingError, decode_contract, encode_contract, signed_text
from indenture.ir.encoding.rows import MAX_DEPTH, MAX_NODES
from indenture.ir.encoding.schema import KINDS, TYPES
from indenture.ir.passes import optimised
from indenture.ir.validate import require_sound
from indenture.ir.values import EnumType, Type
from indenture.ir.walk import walk_contract
from indenture.support.diagnostics import SourceError
from indenture.support.nesting import too_deep_at
from indenture.support.source import Source
from indenture.verify.random_ir import IrGenerator
from support.every_node import AT, CONTRACTS, SOURCE, YES
from support.imports import imports_of, modules

VERSION_1 = Path(__file__).with_name("version-1")
# Release 0.1.0 gave these hashes, and the texts in `version-1/`.
RELEASED_HASHES = [
    ("assets", "signed", "0x1c7e10d94c3678ac6a7443e1b431f34184faba8dd0342311c97551c7d8605d64"),
    ("assets", "clone", "0x9ebd212431a996bdd0544d00650cd9cd5e799a3a57bb018db5276ea7e12dfb15"),
    ("relations", "signed", "0xd5cac53d718876c0b990d2a7f21009869fb3e123f92908a63c71ebd7940d1846"),
]
# The source, and the optimiser's marks.
NOT_STORED = {
    ir.Arithmetic: {"is_safe"},
    ir.Move: {"is_covered", "fits", "is_first", "is_idle"},
    ir.Schedule: {"is_ahead"},
    ir.Variable: {"is_fixed", "size"},
    ir.Transition: {"is_dead"},
    ir.Timer: {"is_dead"},
    ir.Contract: {"source", "has_one_deadline", "pays_at_once"},
}


def stored(name):
    return json.loads((VERSION_1 / f"{name}.json").read_text("utf-8"))


def round_trip(contract):
    text = json.dumps(encode_contract(contract))
    assert too_deep_at(text) is None
    return decode_contract(json.loads(text), contract.source)


def refusal(data):
    with pytest.raises(EncodingError, match=r"^the stored IR cannot be read: ") as caught:
        decode_contract(data, SOURCE)
    return str(caught.value)


def with_function(*body):
    contract = CONTRACTS["relations"]()
    return dataclasses.replace(contract, functions=(*contract.functions, ir.Function("f", (), None, body, AT, "")))


# Version 1


@pytest.mark.parametrize(("name", "form", "released"), RELEASED_HASHES)
def test_the_hash_is_the_released_one(name, form, released):
    assert signed_text(CONTRACTS[name]()) == (VERSION_1 / f"{name}.txt").read_text("utf-8")
    assert text_hash(CONTRACTS[name](), form) == released


def test_changing_the_printer_does_not_move_the_hash(monkeypatch):
    name, form, released = RELEASED_HASHES[0]
    monkeypatch.setattr(printer, "_declarations", lambda contract: ["parties"])
    monkeypatch.setattr(Type.NUMBER, "_value_", "decimal")
    shown = printer.print_contract(CONTRACTS[name]())
    assert "parties" in shown and "to_decimal" in shown
    assert text_hash(CONTRACTS[name](), form) == released


def test_nothing_that_is_signed_imports_the_printer():
    signing = [name for name in modules() if name.startswith(("indenture.ir.encoding", "indenture.codegen"))]
    assert printer.__name__ not in {each.module for name in signing for each in imports_of(name)}


@pytest.mark.parametrize("name", CONTRACTS)
def test_a_stored_file_is_read_and_written_as_it_was(name):
    assert decode_contract(stored(name), SOURCE) == CONTRACTS[name]()
    assert encode_contract(CONTRACTS[name]()) == stored(name)


def test_the_stored_files_have_every_kind():
    assert {row[0] for name in CONTRACTS for row in stored(name)["nodes"]} == set(KINDS)


def test_the_schema_has_every_node_field_and_type():
    classes = {each for each in vars(ir).values() if dataclasses.is_dataclass(each)} - {Source}
    assert {kind.node_class for kind in KINDS.values()} == classes
    for kind in KINDS.values():
        fields = {field.name for field in dataclasses.fields(kind.node_class)}
        assert set(kind.fields) == fields - NOT_STORED.get(kind.node_class, set()), kind.name
    assert set(TYPES.values()) == set(Type)


# Round trips


@pytest.mark.parametrize("example", api.examples(), ids=lambda example: example.file.name)
def test_an_example_loses_nothing(example):
    contract = compile_file(example.file).contract
    decoded = round_trip(contract)
    assert decoded == contract
    nodes = list(walk_contract(decoded))
    assert len(set(map(id, nodes))) == len(nodes)


@pytest.mark.parametrize("language", [each for each in languages() if each.random_program], ids=lambda each: each.name)
def test_a_random_program_loses_nothing(language):
    lowered = 0
    for seed in range(4):
        program = language.random_program(Random(seed))
        try:
            contract = compile_source(Source("random", program.text), Settings(language.name, program.options)).contract
        except SourceError:
            continue
        assert round_trip(contract) == contract
        lowered += 1
    assert lowered


def test_random_ir_loses_nothing():
    for seed in range(15):
        contract = IrGenerator(Random(seed)).contract()
        assert round_trip(contract) == contract


def test_the_optimisers_marks_are_not_stored():
    contract = CONTRACTS["assets"]()
    assert optimised(contract) != contract
    assert encode_contract(optimised(contract)) == encode_contract(contract)


def test_the_deepest_contract_is_read_and_a_deeper_one_is_refused():
    statement = ir.Clear("seen", AT)
    for level in range(MAX_DEPTH - 3):
        statement = ir.Let(f"x{level}", YES, (statement,), AT)
    deepest = encode_contract(with_function(statement))
    assert encode_contract(decode_contract(deepest, SOURCE)) == deepest
    assert "nested more than" in refusal(encode_contract(with_function(ir.Let("x", YES, (statement,), AT))))


# Damaged data


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (None, "no version"),
        ({"version": True, "nodes": []}, "no version"),
        ({"version": 2, "other": 1}, "needs a later release"),
        ({"version": 1, "nodes": {}}, "no list of nodes"),
        ({"version": 1, "nodes": [["goto", "1:1-1:1"]]}, "node 0 is of no known kind"),
        ({"version": 1, "nodes": [["now"]]}, "wrong number of fields"),
        ({"version": 1, "nodes": [["now", "1:1-1:1"]]}, "last node is not a contract"),
        ({"version": 1, "nodes": [["now", "4:1-4:2"]]}, "field 1 of node 0 (now) is malformed"),
        ({"version": 1, "nodes": [["not", 0, "1:1-1:1"]]}, "field 1 of node 0 (not) is malformed"),
        ({"version": 1, "nodes": [["now", "1:1-1:1"]] * (MAX_NODES + 1)}, "more than 50,000 nodes"),
    ],
)
def test_what_is_not_the_stored_form_is_refused(data, why):
    assert why in refusal(data)


@pytest.mark.parametrize(("name", "why"), [("x", "50,000 nodes"), ("x" * 2**20, "characters")], ids=["short", "long"])
def test_a_few_rows_cannot_stand_for_a_vast_tree(name, why):
    rows = [["read", name, "bool", "1:1-1:1"]]
    rows += [["logic", "&&", index, index, "1:1-1:1"] for index in range(100)]
    assert why in refusal({"version": 1, "nodes": rows})


def test_what_would_keep_the_validator_busy_is_refused():
    loops = [ir.ForRow(("a", "b"), "seen", (ir.Run("begin", (), AT),), AT)] * 1_100
    assert "too many views, enums and loops" in refusal(encode_contract(with_function(*loops)))


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"initial_state": "Gone\x1b"}, "unsound: `Gone\\u{1b}` is not a state"),
        ({"holdings": ()}, "unsound"),
        ({"tokens": ()}, "does not declare it"),
        ({"tables": (ir.Table("t", EnumType("Empty", ()), Type.BOOL, AT),)}, "does not declare it"),
        ({"tokens": (*CONTRACTS["assets"]().tokens, ir.Token("dust", 19))}, "more than 18 decimals"),
    ],
)
def test_an_unsound_contract_is_refused(change, why):
    assert why in refusal(encode_contract(dataclasses.replace(CONTRACTS["assets"](), **change)))


@pytest.mark.parametrize("name", CONTRACTS)
def test_any_damaged_field_gives_a_sound_contract_or_the_one_error(name):
    random = Random(1)
    whole = stored(name)
    fields = [field for row in whole["nodes"] for field in row]
    odd = [None, True, -1, 1.5, 10**30, "", "\ud800", "9" * 5_000, [], [[]], ["1"], {}]
    refused = 0
    for _ in range(250):
        data = copy.deepcopy(whole)
        row = random.choice(data["nodes"])
        row[random.randrange(len(row))] = random.choice(random.choice([fields, odd]))
        try:
            require_sound(decode_contract(data, SOURCE))
        except EncodingError:
            refused += 1
    assert 0 < refused < 250
