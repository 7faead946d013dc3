"""Formulas written as text in Python's syntax, to be shown as written and checked by sympy.

Sympy reorders whatever it prints. Here one parsed text gives both the TeX and the expression, so
what is displayed cannot part from what is checked.
"""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

_SUM, _SIGNED, _PRODUCT, _FRACTION, _POWER, _ATOM = range(6)
_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_FROM_SYMPY = (
    "exp log sqrt pi oo gamma factorial binomial erf Abs Min Max "
    "Sum Product Integral Derivative Limit Subs"
)
BUILT_IN: dict[str, Any] = {name: getattr(sp, name) for name in _FROM_SYMPY.split()}
BUILT_IN["group"] = lambda inner: inner


def notation(tex: str, **assumptions: bool) -> Any:
    r"""A sympy symbol shown as ``tex``, or a function if ``tex`` has places ``#1``, ``#2``, ….

    >>> annuity = notation(r"\ddot a_{#1}", positive=True)
    >>> print(sp.latex(annuity(40)))
    \ddot a_{40}
    """
    if "#" not in tex:
        return _Letter(tex, **assumptions)

    def latex(call: sp.Expr, printer: Any, exp: str | None = None) -> str:
        shown = _filled(tex, [printer._print(argument) for argument in call.args])
        return shown if exp is None else f"{{{shown}}}^{{{exp}}}"

    def plain(call: sp.Expr, printer: Any) -> str:
        return _filled(tex, [printer._print(argument) for argument in call.args])

    printing = {"_latex": latex, "_sympystr": plain, "template": tex}
    return sp.Function(tex, __dict__=printing, **assumptions)


class _Letter(sp.Symbol):
    def _latex(self, _: Any) -> str:
        return f"{{{self.name}}}" if "^" in self.name else self.name


@dataclass(frozen=True)
class Written:
    """An expression, and its TeX in the order of writing."""

    value: sp.Expr
    tex: str


def expression(text: str, names: Mapping[str, Any]) -> Written:
    """Read ``text``, whose names stand for the sympy objects in ``names``."""
    try:
        tree = ast.parse(f"({text.strip()})", mode="eval").body
    except SyntaxError as error:
        raise ValueError(f"{text!r} is no formula: {error.msg}") from None
    reader = _Reader(names)
    return Written(sp.sympify(reader.value(tree)), reader.tex(tree)[0])


def sides(text: str, names: Mapping[str, Any]) -> list[Written]:
    """The one side of an expression, or the two of an equation."""
    parts = re.split(r":?=", text)
    if len(parts) > 2:
        raise ValueError(f"{text!r} has more than one equals sign")
    return [expression(part, names) for part in parts]


def as_tex(text: str, names: Mapping[str, Any]) -> str:
    return " = ".join(side.tex for side in sides(text, names))


def as_text(value: Any, names: Mapping[str, Any]) -> str:
    """``value`` in Python's syntax, as it would be typed with the variables in ``names``."""
    return value if isinstance(value, str) else _Typist(names).doprint(value)


class _Typist(sp.StrPrinter):
    printmethod = "_typed"  # so that a notation's own way of printing does not come first

    def __init__(self, names: Mapping[str, Any]) -> None:
        super().__init__()
        self._variables: dict[Any, str] = {}
        for name, value in names.items():
            # Jupyter keeps earlier outputs as _, _1 and so on.
            if isinstance(value, sp.Symbol | sp.FunctionClass) and not name.startswith("_"):
                self._variables.setdefault(value, name)

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self._variables.get(symbol, symbol.name)

    def _print_AppliedUndef(self, call: sp.Expr) -> str:
        arguments = [self._print(argument) for argument in call.args]
        if call.func not in self._variables and hasattr(call.func, "template"):
            return _filled(call.func.template, arguments)
        return f"{self._variables.get(call.func, call.func.__name__)}({', '.join(arguments)})"

    def _print_Equality(self, equation: sp.Eq) -> str:
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"


class _Reader:
    def __init__(self, names: Mapping[str, Any]) -> None:
        self._names = names

    def value(self, node: ast.expr) -> Any:
        match node:
            case ast.Name(name):
                return self._named(name)
            case ast.Constant(str() as direction):
                return direction
            case ast.Constant(int() | float() as number):
                return sp.Rational(repr(number))
            case ast.Tuple(items):
                return tuple(map(self.value, items))
            case ast.UnaryOp(ast.USub(), operand):
                return -self.value(operand)
            case ast.BinOp(left, sign, right) if type(sign) in _ARITHMETIC:
                return _ARITHMETIC[type(sign)](self.value(left), self.value(right))
            case ast.Call(ast.Name(name), arguments, []):
                return self._function(name)(*map(self.value, arguments))
        raise ValueError(f"a formula cannot hold {ast.unparse(node)!r}")

    def tex(self, node: ast.expr) -> tuple[str, int]:
        """The TeX, and how tightly it binds."""
        match node:
            case ast.Constant(number):
                whole, point, places = str(number).partition(".")
                return re.sub(r"\B(?=(\d{3})+$)", r"\\,", whole) + point + places, _ATOM
            case ast.UnaryOp(_, operand):
                return "-" + self._within(operand, _PRODUCT), _SIGNED
            case ast.BinOp(left, sign, right):
                return self._binary(left, sign, right)
            case ast.Call(ast.Name(name), arguments):
                return self._call(name, arguments)
        return _printed(self.value(node))

    def _named(self, name: str) -> Any:
        if name not in self._names and name not in BUILT_IN:
            raise ValueError(f"a formula names {name!r}, which is not defined")
        return self._names[name] if name in self._names else BUILT_IN[name]

    def _function(self, name: str) -> Any:
        """A notebook's ``gamma`` may be a symbol and its ``group`` a table: neither is called."""
        own = self._named(name)
        return own if callable(own) and not isinstance(own, sp.Symbol) else BUILT_IN.get(name, own)

    def _within(self, node: ast.expr, least: int) -> str:
        tex, binding = self.tex(node)
        return tex if binding >= least else _bracketed(tex)

    def _binary(self, left: ast.expr, sign: ast.operator, right: ast.expr) -> tuple[str, int]:
        if isinstance(sign, ast.Div):
            return rf"\frac{{{self.tex(left)[0]}}}{{{self.tex(right)[0]}}}", _FRACTION
        if isinstance(sign, ast.Pow):
            base = self._within(left, _ATOM)
            return f"{f'{{{base}}}' if '^' in base else base}^{{{self._raised(right)}}}", _POWER
        if isinstance(sign, ast.Mult):
            first, second = self._within(left, _SIGNED), self._within(right, _PRODUCT)
            if _ends_open(left):
                first = _bracketed(first)
            figures = re.match(r"\d|\\frac\{[\d.]+\}", second)
            joint = r" \cdot " if figures else r"\,"
            return first + joint + second, _SIGNED if first.startswith("-") else _PRODUCT
        mark = "+" if isinstance(sign, ast.Add) else "-"
        return f"{self.tex(left)[0]} {mark} {self._within(right, _PRODUCT)}", _SUM

    def _raised(self, node: ast.expr) -> str:
        """A fraction in an exponent is easier to read on one line."""
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
            return f"{self._within(node.left, _SIGNED)}/{self._within(node.right, _POWER)}"
        return self.tex(node)[0]

    def _call(self, name: str, arguments: list[ast.expr]) -> tuple[str, int]:
        function = self._function(name)
        if function is BUILT_IN.get(name):
            return self._built_in(name, arguments)
        if not isinstance(function, sp.FunctionClass):
            return _printed(function(*map(self.value, arguments)))
        shown = [self.tex(argument)[0] for argument in arguments]
        if template := getattr(function, "template", ""):
            return _filled(template, shown), _ATOM
        return sp.latex(function) + _bracketed(", ".join(shown)), _ATOM

    def _built_in(self, name: str, arguments: list[ast.expr]) -> tuple[str, int]:
        first, *rest = arguments
        if name in ("Sum", "Product", "Integral"):
            tex = self._within(first, _PRODUCT)
            for limits in rest:
                letter, *ends = (self.tex(part)[0] for part in getattr(limits, "elts", [limits]))
                tex = _ranged(name, tex, letter, ends)
            return tex, _PRODUCT
        shown = [self.tex(argument)[0] for argument in arguments]
        match name, shown:
            case "exp", _:
                return f"e^{{{self._raised(first)}}}", _POWER
            case "log", [_]:
                return r"\ln " + self._within(first, _ATOM), _PRODUCT
            case "factorial", _:
                return self._within(first, _ATOM) + "!", _POWER
            case "group", [inner]:
                return _bracketed(inner), _ATOM
            case "Derivative", [_, letter, *order] if (
                len(order) < 2 and "".join(["1", *order]).isdigit()
            ):
                power = f"^{{{order[0]}}}" if order else ""
                body = self._within(first, _PRODUCT)
                return rf"\frac{{d{power}}}{{d{letter}{power}}}\,{body}", _PRODUCT
            case "Limit", [_, letter, end, *side]:
                towards = f"{end}^{{{side[0]}}}" if side else end
                return rf"\lim_{{{letter} \to {towards}}} {self._within(first, _PRODUCT)}", _PRODUCT
            case "Subs", [inner, letter, point]:
                return rf"\left.{inner}\right|_{{{letter} = {point}}}", _PRODUCT
            case "sqrt" | "Abs" | "binomial", _:
                return _filled(_SHAPES[name], shown), _ATOM
            case "gamma" | "erf" | "Min" | "Max", _:
                return _SHAPES[name] + _bracketed(", ".join(shown)), _ATOM
        return _printed(BUILT_IN[name](*map(self.value, arguments)))


_SHAPES = {
    "sqrt": r"\sqrt{#1}",
    "Abs": r"\left|#1\right|",
    "binomial": r"\binom{#1}{#2}",
    "gamma": r"\Gamma",
    "erf": r"\operatorname{erf}",
    "Min": r"\min",
    "Max": r"\max",
}


def _ends_open(node: ast.expr) -> bool:
    """Whether a factor written after ``node`` would seem to fall under its last operator."""
    match node:
        case ast.Call(ast.Name(name)):
            return name in ("Sum", "Product", "Derivative", "Limit", "log")
        case ast.BinOp(_, ast.Mult(), last) | ast.UnaryOp(_, last):
            return _ends_open(last)
    return False


def _ranged(name: str, body: str, letter: str, ends: list[str]) -> str:
    if name == "Integral":
        span = f"_{{{ends[0]}}}^{{{ends[1]}}}" if ends else ""
        return rf"\int{span} {body}\,d{letter}"
    sign = r"\sum" if name == "Sum" else r"\prod"
    return f"{sign}_{{{letter} = {ends[0]}}}^{{{ends[1]}}} {body}"


def _printed(value: Any) -> tuple[str, int]:
    """Sympy's own form, for a name that stands for a whole expression."""
    value = sp.sympify(value)
    tex = sp.latex(value)
    if value.is_Add or tex.startswith("-"):
        return tex, _SUM
    whole = value.is_Symbol or value.is_Integer or value.is_NumberSymbol or value is sp.oo
    return tex, _ATOM if whole or isinstance(value, sp.core.function.AppliedUndef) else _PRODUCT


def _bracketed(tex: str) -> str:
    tall = re.search(r"\\(frac|sum|int|prod|left)", tex)
    return rf"\left({tex}\right)" if tall else f"({tex})"


def _filled(template: str, arguments: list[str]) -> str:
    return re.sub(r"#(\d)", lambda place: arguments[int(place[1]) - 1], template)
