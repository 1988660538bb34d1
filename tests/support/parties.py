"""Parties who work a contract with the commands, each signing with a key that the node does not have."""

import json
from pathlib import Path

from eth_account import Account
from eth_utils import keccak

from indenture.cli import main
from support.anvil import OnAnvil

RECORD = "deal.json"

LOAN = """stipula Loan {
  assets wallet
  fields cost, period, code
  agreement (Lender, Borrower) { Lender, Borrower : cost, period } => @Idle
  @Idle Lender : offer(x) { x -> code } => @Offered
  @Offered Borrower : pay[h] (h == cost) {
    h -o wallet
    code -> Borrower
    now + period >> @Using { "Time is up" -> Borrower  wallet -o Lender } => @End
  } => @Using
  @Using Borrower : end { wallet / 2 -o Borrower  wallet -o Lender } => @End
  @Using Borrower : tip[h] { h -o Lender } => @Using
}
"""
LOAN_TERMS = '[terms]\ncost = "3"\nperiod = "2 hours"\n'

SALE = """stipula Sale {
  assets art, money
  fields price
  agreement (Seller, Buyer) { Seller, Buyer : price } => @Open
  @Open Seller : list[piece] (piece == 1) { piece -o art } => @Listed
  @Listed Buyer : pay[sum] (sum == price) {
    sum -o money
    now + 3 >> @Paid { art -o Buyer  money -o Seller } => @Sold
  } => @Paid
  @Paid Seller : undo { art -o Seller  money / 2 -o Buyer  money -o Seller } => @Open
}
"""


def account_of(role):
    return Account.from_key(keccak(text=f"a key for tests: {role}"))


def address_of(role):
    return account_of(role).address


class Desk:
    """A folder, a node and the command."""

    def __init__(self, anvil, monkeypatch, capsys):
        self.anvil, self.monkeypatch, self.capsys, self.printed = anvil, monkeypatch, capsys, ""

    def draft(self, text, roles, more="", name="text.stipula"):
        """`roles` has names, or maps them to addresses."""
        parties = roles if isinstance(roles, dict) else {role: address_of(role) for role in roles}
        for address in parties.values():
            self.anvil.fund(address)
        self.file = name
        Path(name).write_text(text, "utf-8")
        lines = "".join(f'"{role}" = "{address}"\n' for role, address in parties.items())
        Path("deal.toml").write_text(f"[parties]\n{lines}{more}", "utf-8")
        return self

    def show(self, *arguments, key=None, exits=0):
        """What the command prints, for people."""
        with self.monkeypatch.context() as patch:
            if key is not None:
                patch.setenv("INDENTURE_PRIVATE_KEY", account_of(key).key.hex())
            code = main([str(each) for each in arguments])
        self.out, self.err = self.capsys.readouterr()
        self.printed += self.out + self.err
        assert code == exits, self.out + self.err
        return self.out + self.err

    def do(self, *arguments, **settings):
        self.show(*arguments, "--json", **settings)
        return json.loads(self.out)

    def deploying(self, party, rpc=None):
        rpc = rpc or self.anvil.url
        return ["deploy", self.file, "--deal", "deal.toml", "--rpc", rpc, "--as", party, "--record", RECORD]

    def deploy(self, party, *flags, rpc=None, **settings):
        return self.do(*self.deploying(party, rpc), *flags, **{"key": party} | settings)

    def agree(self, party, *flags, **settings):
        return self.do("agree", RECORD, "--as", party, *flags, **{"key": party} | settings)

    def call(self, step, *flags, **settings):
        return self.do("call", RECORD, step, *flags, **{"key": step.partition(":")[0]} | settings)

    def status(self, *flags, **settings):
        return self.do("status", RECORD, *flags, **settings)

    def history(self, *flags):
        return self.do("history", RECORD, *flags)["transactions"]

    def begin(self, text=LOAN, roles=("Lender", "Borrower"), more=LOAN_TERMS, rpc=None):
        self.draft(text, roles, more).deploy(roles[0], rpc=rpc)
        for role in roles[1:]:
            self.agree(role)
        return self

    @property
    def record(self):
        return json.loads(Path(RECORD).read_text())

    def edit_record(self, **keys):
        Path(RECORD).write_text(json.dumps(self.record | keys))

    @property
    def contract(self):
        return OnAnvil(self.anvil, self.record["address"], self.record["abi"])
