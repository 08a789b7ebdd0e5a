"""The part of the grammar for equations, inequalities and intervals, and for lists of them."""

from symctrl.reading.syntax.grammar import RELATIONS, ROW_ENDS, ArithmeticParser
from symctrl.reading.syntax.tree import Tree, branch


class RelationParser(ArithmeticParser):
    def whole(self) -> Tree:
        """All of the text: one formula, or a list of them."""
        items = []
        while self.accept(*ROW_ENDS, ","):
            pass
        while self.token.kind != "end":
            items.append(self.condition())
            if self.token.kind != "end" and not self.token.is_sign(*ROW_ENDS, ","):
                raise self.unexpected()
            while self.accept(*ROW_ENDS, ","):
                pass
        if not items:
            raise self.fail("it is empty.")
        return items[0] if len(items) == 1 else branch("list", *items)

    def condition(self) -> Tree:
        options = [[self.relation()]]
        while sign := self.accept("and", "or", "&", *(() if self.in_bars else ("|",))):
            if sign.text in ("or", "|"):
                options.append([])
            options[-1].append(self.relation())
        both = [parts[0] if len(parts) == 1 else branch("and", *parts) for parts in options]
        return both[0] if len(both) == 1 else branch("or", *both)

    def relation(self) -> Tree:
        sides, signs = [self.sum()], []
        while sign := self.accept(*RELATIONS):
            signs.append(sign.text)
            self.accept("\n")
            sides.append(self._interval() if sign.text == "in" else self.sum())
        return branch("relation", *sides, text=" ".join(signs)) if signs else sides[0]

    def _interval(self) -> Tree:
        opener = self.accept("(", "[", "]")
        if not opener:
            raise self.fail("an interval such as (0, 6) should follow.")
        with self._inside():
            low = self.sum()
            if not self.accept(",", ";"):
                raise self.fail("an interval needs two ends, as in (0, 6).")
            high = self.sum()
        closer = self.accept(")", "]", "[")
        if not closer:
            raise self.fail("this bracket is never closed.", opener)
        interval = Tree("interval", (low, high), opener.text + closer.text, opener.start, closer.end)
        if self.token.is_sign("or") and self.ahead().is_sign("(", "["):
            self.advance()
            with self._deeper():
                return branch("or", interval, self._interval())
        return interval
