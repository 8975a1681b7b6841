"""Small wrong versions of a right function, each with one thing changed."""

import ast
import copy

OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.And: [ast.Or],
    ast.BitAnd: [ast.BitOr],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
}
PAIRS = "max/min argmax/argmin maximum/minimum sum/mean log/log10 sin/cos ceil/floor any/all "
PAIRS += "sf/cdf from_db/to_db zeros/ones real/imag"
LOOKALIKES = {"prod": "sum", "round": "int", "int": "round", "Clarke": "Jakes"}
for one, other in (pair.split("/") for pair in PAIRS.split()):
    LOOKALIKES |= {one: other, other: one}
FORGETTABLE = {"abs", "sqrt", "conj", "log", "exp", "sort", "ceil", "from_db", "to_db", "cumsum"}


def variants(node):
    """Yield what could stand in a node's place by mistake."""

    def changed(**fields):
        other = copy.copy(node)
        vars(other).update(fields)
        return other

    match node:
        case ast.BinOp() | ast.AugAssign() | ast.BoolOp():
            yield from (changed(op=op()) for op in OPERATORS.get(type(node.op), []))
        case ast.Compare(ops=[old]):
            yield from (changed(ops=[op()]) for op in OPERATORS.get(type(old), []))
        case ast.UnaryOp():
            yield node.operand
        case ast.Constant(value=int() | float() | complex() as value):
            yield ast.Constant(value + 1 if abs(value) < 100 else 2 * value)
        case ast.Attribute(attr="pi"):
            yield ast.Constant(1)
        case ast.Attribute(attr="T"):
            yield node.value
        case ast.Attribute(attr=name) if name in LOOKALIKES:
            yield changed(attr=LOOKALIKES[name])
        case ast.Call(func=ast.Name(id=name)) if name in LOOKALIKES:
            yield changed(func=ast.Name(LOOKALIKES[name]))
        case ast.Call(func=ast.Attribute(attr=name), args=[argument]) if name in FORGETTABLE:
            yield argument


def fused(source):
    """Return the code, with loops that raise an error where they would go on for ever."""
    tree = ast.parse(f"fuse = iter(range(300))\n{source}")
    for loop in [node for node in ast.walk(tree) if isinstance(node, ast.While)]:
        loop.body.insert(0, ast.parse("next(fuse)").body[0])
    return ast.unparse(tree)


def places(tree):
    """Yield each place in the tree that can hold a node, as a container and a key."""
    for parent in list(ast.walk(tree)):
        for field, value in ast.iter_fields(parent):
            if isinstance(value, list):
                yield from ((value, index) for index in range(len(value)))
            else:
                yield vars(parent), field


def mutants(source):
    """Yield each mutant's changed line, and its code."""
    tree = ast.parse(source)
    lines = ast.unparse(tree).splitlines()
    for holder, key in places(tree):
        original = holder[key]
        for variant in variants(original):
            holder[key] = variant
            code = ast.unparse(tree)
            line = next(a for a, b in zip(code.splitlines(), lines, strict=True) if a != b)
            yield line.strip(), code
        holder[key] = original
