"""The part of the grammar for operands: numbers, names, calls, roots and the signs of calculus."""

from dataclasses import replace

from symctrl.reading.syntax import vocabulary as known
from symctrl.reading.syntax.relations import RelationParser
from symctrl.reading.syntax.tokens import Token
from symctrl.reading.syntax.tree import CLOSERS, Tree, branch, product


class OperandParser(RelationParser):
    def _primary(self, calls: bool = True) -> Tree:
        token = self.token
        if token.kind == "number":
            if calls and self._is_step():
                return self._arguments("step", self.advance())
            return self._with_unit(self._number())
        if token.kind == "word":
            function = self._function()
            self.advance()
            if function:
                return self._call(function, token)
            return Tree("name", (), token.text, token.start, token.end)
        if token.kind == "derivative" or token.is_sign("lim", "sum", "∫", "∂"):
            with self._deeper():
                return self._operator(self.advance())
        if token.is_sign(*CLOSERS):
            return self._bracket()
        if self.accept("frac", "binom"):
            top, bottom = self._latex_argument(), self._latex_argument()
            inner = (
                branch("divide", top, bottom) if token.text == "frac" else branch("call", top, bottom, text="binomial")
            )
            return Tree("group", (inner,), "", token.start, bottom.end)
        if self.accept("√"):
            return self._root(token)
        if self.accept("|"):
            with self._inside(in_bars=True):
                inner = self.sum()
            if not self.token.is_sign("|"):
                raise self.fail("this bar is never closed.", token)
            return Tree("call", (inner,), "abs", token.start, self.advance().end)
        raise self.unexpected()

    def _with_unit(self, factor: Tree) -> Tree:
        """2j is imaginary, unless j stands alone elsewhere."""
        unit = self.token
        if unit.text in ("i", "j") and not unit.gap and unit.text not in self.scope.names.alone:
            return branch("product", factor, Tree("imaginary", (), "j", unit.start, self.advance().end))
        return factor

    def _number(self) -> Tree:
        token = self.advance()
        return Tree("number", (), token.text, token.start, token.end)

    def _operator(self, sign: Token) -> Tree:
        if sign.kind == "derivative":
            operand = self._power()
            return Tree("derivative", (operand,), sign.text, sign.start, max(sign.end, operand.end))
        if sign.text == "∂":
            variable = self._part()
            return branch("partial", self._power(), variable)
        if sign.text == "∫":
            low, high, variable, body = (self._part() for _ in range(4))
            return branch("integral", body, variable, low, high)
        place = self._place()
        if sign.text == "sum" and self.accept("^"):
            high = self._exponent()
            return branch("series", self._term(), *place.children, high)
        return branch("at" if sign.text == "lim" else "total", self._term(), place)

    def _root(self, sign: Token) -> Tree:
        with self._deeper():
            order = self._bracket() if self.token.is_sign("[") else None
            is_bare = self.token.kind == "number" and not self._is_step()
            radicand = self._number() if is_bare else self._primary()  # in √3j, the j is not under the root
        if order is None:
            root = Tree("call", (radicand,), "sqrt", sign.start, radicand.end)
        else:
            one = replace(order, kind="number", text="1", children=())
            root = branch("power", radicand, branch("divide", one, order))
        return self._with_unit(root) if is_bare else root

    def _latex_argument(self) -> Tree:
        token = self.token
        if token.kind in ("number", "word") and len(token.text) > 1 and not token.whole and token.text.isalnum():
            # \frac12 takes one character at a time.
            rest = token.text[1:]
            self.tokens[self.at : self.at + 1] = [
                replace(token, text=token.text[0]),
                replace(token, text=rest, kind="number" if rest.isdigit() else "word", gap=""),
            ]
        with self._deeper():
            return self._primary(calls=False)

    def _call(self, function: str, word: Token) -> Tree:
        while prime := self.accept("'"):
            if not function.endswith("'"):
                raise self.fail(f"{word.text} cannot take a prime. Write a derivative as in d/dt sin(t).", prime)
        exponent = self._exponent() if self.accept("^") else None
        if exponent and function in known.INVERSES and _is_minus_one(exponent):
            function, exponent = known.INVERSES[function], None
        # The power in rank(A - I)^2 is that of the matrix.
        is_operator = function == "rank" or (function == "det" and self._holds_matrix())
        if self.token.is_sign("(", "[", "{") and not is_operator:
            result = self._arguments(function, word)
        else:
            argument = self._bare_argument(function, word)
            result = Tree("call", (argument,), function, word.start, argument.end)
        return branch("power", result, exponent) if exponent else result

    def _bare_argument(self, function: str, word: Token) -> Tree:
        """That of sin 2t or sin 2(t-1). It ends at a slash, unless it is a part of π, as in cos πk/2."""
        with self._deeper():
            factors = [self._operand()]
        while self._juxtaposed() and self._is_plain_factor() and not self.token.is_sign("(", "[", "begin"):
            if factors[-1].mentions(*self.scope.variables) and self.token.gap:
                break
            factors.append(self._power())
        if self._opens_shifted_time() and not product(factors).mentions(*self.scope.variables):
            factors.append(self._bracket())
            self._note_reading(Tree("name", start=word.start), factors[-1], "has the bracket in its argument")
        argument, divisor = product(factors), self.ahead()
        is_divided = self.token.is_sign("/") and not self.token.gap and divisor.kind == "number"
        if not is_divided or function not in ("sin", "cos", "tan"):
            return argument
        typed = " ".join(self.source.text[word.start : divisor.end].split())
        if not argument.mentions("pi"):
            self.scope.names.note(f"As read, the argument in {typed} ends at the slash.")
            return argument
        self.advance()
        self.scope.names.note(f"As read, the argument in {typed} includes the division.")
        return branch("divide", argument, self._power())

    def _arguments(self, function: str, word: Token) -> Tree:
        opener = self.advance()
        self._drop_line_breaks()
        with self._inside():
            has_no_zeros = function == "zpk" and self.token.is_sign("[") and self.ahead().is_sign("]")
            arguments = [self._empty() if has_no_zeros else self.condition()]
            while self.accept(",") and not self.token.is_sign(CLOSERS[opener.text]):
                arguments.append(self.condition())
        return Tree("call", tuple(arguments), function, word.start, self.close(opener).end)

    def _empty(self) -> Tree:
        return Tree("empty", (), "[]", self.advance().start, self.advance().end)

    def _drop_line_breaks(self) -> None:
        breaks = {id(token) for token in self.top_level() if token.is_sign("\n")}
        if breaks:
            self.tokens = [token for token in self.tokens if id(token) not in breaks]


def _is_minus_one(tree: Tree) -> bool:
    return tree.bare.kind == "neg" and tree.bare.children[0].bare.text == "1"
