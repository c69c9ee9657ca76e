"""Excel's grammar, by recursive descent. Only brackets recurse, and the tokenizer limits their depth."""

from collections.abc import Callable, Container

from xlrel.errors import InputError
from xlrel.formula import builtins
from xlrel.formula.builder import Builder
from xlrel.formula.tokens import CALL, END, NAME, NUMBER, RAISED, SIGN, Token, tokenize

_SUMS = {"+": builtins.ADD, "-": builtins.SUBTRACT}
_PRODUCTS = {"*": builtins.MULTIPLY, "/": builtins.DIVIDE}
_SEPARATORS = (",", ";")
_POWERS = {"^": builtins.POWER}


def parse(formula: str, builder: Builder, resolve: Callable[[str], int]) -> int:
    """Add a formula's steps to the builder, and give the node of its result. `resolve` gives a name's node."""
    return _Parser(tokenize(formula), builder, resolve).whole()


class _Parser:
    def __init__(self, tokens: list[Token], builder: Builder, resolve: Callable[[str], int]) -> None:
        self._ahead = tokens[::-1]
        self._builder = builder
        self._resolve = resolve

    def whole(self) -> int:
        if self._ahead[-1].kind == END:
            raise InputError('The formula is empty. Type a limit state, such as "R-S", or the name of a model.')
        node = self._comparison()
        if self._ahead[-1].kind != END:
            raise self._unexpected("an operator such as *")
        return node

    def _sign_in(self, signs: Container[str]) -> bool:
        token = self._ahead[-1]
        return token.kind == SIGN and token.text in signs

    def _comparison(self) -> int:
        node = self._sum()
        if self._sign_in(builtins.COMPARISONS):
            node = self._builder.apply(builtins.COMPARISONS[self._ahead.pop().text], node, self._sum())
            if self._sign_in(builtins.COMPARISONS):
                raise InputError(
                    f"The formula compares twice in a row, at character {self._ahead[-1].position}. "
                    "A spreadsheet does not read a<x<b as a range: write AND(a<x, x<b)."
                )
        return node

    def _chain(self, operators: dict[str, builtins.Operation], operand: Callable[[], int]) -> int:
        node = operand()
        while self._sign_in(operators):
            node = self._builder.apply(operators[self._ahead.pop().text], node, operand())
        return node

    def _sum(self) -> int:
        return self._chain(_SUMS, lambda: self._chain(_PRODUCTS, self._power))

    def _power(self) -> int:
        """In Excel ^ runs from left to right, and a minus sign binds before it."""
        return self._chain(_POWERS, self._signed)

    def _signed(self) -> int:
        negative = False
        while self._sign_in(_SUMS):
            negative ^= self._ahead.pop().text == "-"
        node = self._operand()
        # A typeset power is read as in print, where -x² is -(x²).
        if self._ahead[-1].kind == RAISED:
            node = self._builder.apply(builtins.POWER, node, self._builder.number(self._ahead.pop().value))
        while self._sign_in(("%",)):
            self._ahead.pop()
            node = self._builder.apply(builtins.DIVIDE, node, self._builder.number(100.0))
        if negative and self._sign_in(_POWERS):
            self._builder.minus_before_power = True
        return self._builder.apply(builtins.NEGATE, node) if negative else node

    def _operand(self) -> int:
        token = self._ahead[-1]
        if token.kind not in (NUMBER, NAME, CALL) and token.text != "(":
            raise self._unexpected("a number, a name or a function")
        self._ahead.pop()
        if token.kind == NUMBER:
            return self._builder.number(token.value)
        if token.kind == NAME:
            return self._resolve(token.text)
        if token.kind == CALL:
            return self._call(token)
        node = self._comparison()
        self._close(token)
        return node

    def _call(self, token: Token) -> int:
        operation = self._builder.function(token.text, token.position)
        arguments: list[int | None] = []
        if not self._sign_in((")",)):
            arguments.append(self._argument())
            while self._sign_in(_SEPARATORS):
                self._ahead.pop()
                arguments.append(self._argument())
        self._close(token)
        return self._builder.call(operation, arguments)

    def _argument(self) -> int | None:
        return None if self._sign_in((*_SEPARATORS, ")")) else self._comparison()

    def _close(self, opening: Token) -> None:
        if self._ahead[-1].kind == END:
            raise InputError(f'The bracket opened at character {opening.position} of the formula lacks its ")".')
        if not self._sign_in((")",)):
            raise self._unexpected('an operator such as *, or ")"')
        self._ahead.pop()

    def _unexpected(self, wanted: str) -> InputError:
        token = self._ahead[-1]
        if token.kind == END:
            return InputError(f"The formula ends where {wanted} should follow.")
        return InputError(f'The formula has "{token.text[:40]}" at character {token.position}, where {wanted} belongs.')
