"""An anvil whose clock does not depend on the machine's, and deals for its accounts."""

from pathlib import Path

START = 4_102_444_800  # 2100-01-01. A node's clock cannot be set back.
DAY = 86_400

# For one example of each language: its parties, of whom the first deploys, and its terms.
DEALS = {
    "rental.stipula": (["Owner", "Hirer"], 'dailyRate = "0.02"\nsecurity = "0.5"\nhireDays = "5 days"\n'),
    "mill.deed": (["Registrar", "Gideon", "Nora"], ""),
    "catering.l4": (["Host", "Caterer"], '"booking.dinner day" = "30"\n"booking.price per head" = "45"\n'),
    "market.eflint": (["Administrator", "Florist"], ""),
}


def fix_the_clock(anvil, monkeypatch):
    """Each block comes one second after the last. The commands are pointed at this node."""
    anvil.ask("anvil_setBlockTimestampInterval", 1)
    mine_at(anvil, START)
    monkeypatch.setenv("INDENTURE_RPC", anvil.url)


def mine_at(anvil, time):
    anvil.ask("evm_setNextBlockTimestamp", time)
    anvil.ask("evm_mine")


def transactions_since(anvil, block):
    """Each signed transaction after that block, with its time. Every block must hold exactly one."""
    found = []
    for number in range(block + 1, anvil.head() + 1):
        mined = anvil.ask("eth_getBlockByNumber", hex(number), False)
        [transaction_hash] = mined["transactions"]
        signed = anvil.ask("eth_getRawTransactionByHash", transaction_hash)
        found.append({"time": int(mined["timestamp"], 16), "transaction": signed})
    return found


def replay(anvil, transactions):
    for each in transactions:
        anvil.ask("evm_setNextBlockTimestamp", each["time"])
        assert anvil.ask("eth_sendRawTransactionSync", each["transaction"])["status"] == "0x1"


def write_deal(example, accounts):
    """Write NAME.toml, giving the parties these accounts in order."""
    parties, terms = DEALS[example]
    lines = [f'{party} = "{account}"\n' for party, account in zip(parties, accounts, strict=False)]
    text = "[parties]\n" + "".join(lines)
    if terms:
        text += f"\n[terms]\n{terms}"
    Path(example).with_suffix(".toml").write_text(text, "utf-8")
