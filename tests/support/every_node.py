"""Two sound contracts that between them have every kind of IR node, and every field both set and left out.

`tests/ir/version-1/` has them in the stored form and the signed form, so what they say must not change.
"""

from indenture.ir import nodes as ir
from indenture.ir.values import ONE, EnumType, Type
from indenture.support.source import Source, Span

SOURCE = Source("every-node", "one\ntwo\nthree")
AT = Span(1, 2, 3, 4)
LATER = Span(2, 1, 2, 3)
YES = ir.Constant(True, Type.BOOL, AT)
NO = ir.Constant(False, Type.BOOL, AT)
ODD_TEXT = 'é "q" \\ \n\t\x7f\xad\u200b\u2028\u202e\U000e0041 😀'


def number(value):
    return ir.Constant(value, Type.NUMBER, AT)


def integer(value):
    return ir.Constant(value, Type.INTEGER, AT)


def with_assets():
    coin = ir.Token("coin", 6)
    art = ir.Token("art", 0, is_unique=True)
    price = ir.Read("price", Type.NUMBER, AT)
    share = ir.Arithmetic("*", ir.Amount("paid", AT), number(-ONE // 8), Type.NUMBER, AT, is_exact=True)
    deadline = ir.Arithmetic("+", ir.Now(AT), ir.ToTime(price, 86_400, AT), Type.TIME, AT)
    days = ir.ToNumber(ir.Read("closing", Type.TIME, AT), 3_600, AT)
    since = ir.Arithmetic("-", ir.Constant(4_102_444_800, Type.TIME, AT), ir.AgreedAt(AT), Type.TIME, AT)
    body = (
        ir.Let("part", share, (ir.Move("paid", "Seller", ir.Read("part", Type.NUMBER, AT), AT),), AT),
        ir.Move("paid", "pot", None, AT),
        ir.Move("tip", "rest", None, AT),
        ir.If(ir.Not(ir.SentBy("Seller", AT), AT), (ir.Schedule(1, deadline, AT),), (), AT),
        ir.If(NO, (), (ir.Assign("price", ir.Choose(YES, days, number(10 * ONE), Type.NUMBER, AT), AT),), AT),
        ir.Notify("Seller", ir.Constant(ODD_TEXT, Type.TEXT, AT), AT),
    )
    guard = ir.Logic("&&", ir.Compare("<=", price, number(2**127 - 1), AT), YES, AT)
    parameters = (ir.Parameter("why", Type.TEXT, AT), ir.Parameter("when", Type.TIME, AT))
    assets = (ir.AssetParameter("paid", AT, coin), ir.AssetParameter("tip", AT))
    return ir.Contract(
        name="Sale\u200d",
        roles=(ir.Role("Buyer", AT), ir.Role("Seller", AT, consents=False)),
        variables=(
            ir.Variable("price", Type.NUMBER, None, AT),
            ir.Variable("closing", Type.TIME, since, AT, note="a date", date=4_102_444_800),
            ir.Variable("count", Type.NUMBER, number(0), AT, is_unset=True),
        ),
        holdings=(
            ir.Holding("pot", AT, token=coin),
            ir.Holding("painting", AT, token=art),
            ir.Holding("rest", AT, stranded=True),
        ),
        states=("Open", "Paid"),
        initial_state="Open",
        transitions=(
            ir.Transition(2, "pay", ("Open", "Paid"), ("Buyer", "Seller"), parameters, assets, guard, body, "Paid", AT),
            ir.Transition(10, "never", (), ("Buyer",), (), (), None, (), None, LATER, note="it has no state"),
        ),
        timers=(ir.Timer(1, "Paid", (ir.Move("painting", "Buyer", None, AT),), "Open", LATER),),
        source=SOURCE,
        span=AT,
        tokens=(coin, art),
    )


def _table_functions(person):
    who = ir.Read("who", person, AT)
    ann = ir.Constant("Ann", person, AT)
    alive = ir.Lookup("alive", who, Type.BOOL, AT)
    ask = ir.Invoke("is_alive", (who,), Type.BOOL, AT)
    for_everyone = (
        ir.Store("alive", who, YES, AT),
        ir.Transfer(ann, who, number(ONE), AT),
        ir.Transfer(who, ann, None, AT),
        ir.Repeat(ask, 3, (ir.Refuse("still\nalive", AT),), AT),
        ir.Repeat(NO, None, (), AT),
    )
    parameters = (ir.Parameter("who", person, AT),)
    return (
        ir.Function("is_alive", parameters, Type.BOOL, (ir.Return(alive, AT),), AT, "a view", is_view=True),
        ir.Function("first", (), person, (ir.Return(ann, AT),), AT, "a query", is_query=True),
        ir.Function("begin", (), None, (ir.ForEach("who", person, for_everyone, AT),), AT, "", quotes=True),
    )


def with_relations():
    person = EnumType("Person", ("Ann", "Bo\u200e b"))
    columns = (ir.Parameter("name", Type.SYMBOL, AT), ir.Parameter("account", Type.ACCOUNT, AT))
    row = (ir.Constant("Zoë", Type.SYMBOL, AT), ir.Constant("Clerk", Type.ACCOUNT, AT))
    remainder = ir.Arithmetic("%", ir.Size("agents", AT), integer(-7), Type.INTEGER, AT)
    counting = ir.ForRange("i", -2, 2**100, (ir.Update("n", remainder, AT),), AT)
    body = (
        ir.Let("n", integer(0), (counting,), AT),
        ir.If(ir.Has("agents", row, AT), (ir.Put("agents", row, False, AT),), (ir.Put("agents", row, True, AT),), AT),
        ir.PutAll("seen", "agents", True, AT),
        ir.PutAll("agents", "seen", False, AT),
        ir.ForRow(("a", "b"), "seen", (ir.Report("met", row, AT),), AT),
        ir.Clear("seen", AT),
    )
    begin = (ir.Run("begin", (), AT),)
    return ir.Contract(
        name="Register",
        roles=(ir.Role("Clerk", AT),),
        variables=(ir.Variable("owner", person, ir.Constant("Bo\u200e b", person, AT), AT),),
        holdings=(),
        states=("Running",),
        initial_state="Running",
        transitions=(ir.Transition(2, "act", ("Running",), (), columns, (), None, body, None, AT, actor="name"),),
        timers=(),
        source=SOURCE,
        span=AT,
        enums=(person,),
        tables=(ir.Table("alive", person, Type.BOOL, AT, "who lives"),),
        title=ir.Title("land", person, 60 * ONE, AT),
        functions=_table_functions(person),
        opening=begin,
        settling=ir.Transition(1, "settle", ("Running",), (), (), (), None, begin, None, LATER),
        relations=(ir.Relation("agents", columns, AT, "who acts"), ir.Relation("seen", columns, AT, "", True)),
        logs=(ir.Log("met", columns),),
        accounts="agents",
    )


CONTRACTS = {"assets": with_assets, "relations": with_relations}
