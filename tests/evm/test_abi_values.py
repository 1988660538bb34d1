"""The quick path of the ABI's encoding gives what eth-abi gives."""

import pytest
from eth_abi import decode, encode
from eth_abi.exceptions import DecodingError

from indenture.evm.abi_values import decode_values, encode_values

CASES = [
    ([], ()),
    (["int128", "bool", "uint8"], (-(2**127), True, 255)),
    (["string", "int48", "string"], ("", -1, "Zoë 🙂" * 9)),
    (["string"], ("x" * 32,)),
    (["int72", "uint16"], (-5, 65_535)),
    (["uint256", "bytes32[]"], (2, (b"a" * 32, bytes(32)))),
    (["uint8[]", "int128[]"], ((), (-1, 7))),
    (["address", "string"], ("0x" + "12" * 20, "a")),
]


@pytest.mark.parametrize(("types", "values"), CASES)
def test_values_are_encoded_and_decoded_as_by_eth_abi(types, values):
    data = encode(types, values)
    assert encode_values(types, values) == data
    assert decode_values(types, data) == decode(types, data) == values


@pytest.mark.parametrize(("types", "values"), CASES[1:])
def test_data_that_is_cut_short_is_refused(types, values):
    with pytest.raises(DecodingError):
        decode_values(types, encode(types, values)[:-1])


def test_a_value_outside_its_type_is_refused():
    with pytest.raises(DecodingError):
        decode_values(["int72"], encode(["int128"], [2**71]))
