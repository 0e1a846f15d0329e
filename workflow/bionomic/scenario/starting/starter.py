"""`bionomic init` with data: a commented scenario for the user's own tables, ready to run."""

from bionomic.scenario.starting.files import Composed, write_study
from bionomic.scenario.starting.fleet import fleet
from bionomic.scenario.starting.options import Options
from bionomic.scenario.starting.request import Request
from bionomic.scenario.starting.stocks import batch, one_stock
from bionomic.scenario.starting.terminal import settle


class Starter(Options):
    def write(self, on_terminal: bool = False) -> str:
        """On a terminal it asks about the data. Without one it takes the safe defaults. Returns
        what to tell the user."""
        starter = self._after_questions() if on_terminal else self
        return write_study(starter, starter.composed())

    def composed(self) -> Composed:
        request = Request.of(self)
        if self.mixed:
            return fleet(request)
        return batch(request, request.for_each) if request.for_each else one_stock(request)

    def _after_questions(self) -> "Starter":
        request = Request.of(self)
        if request.problems or not (attempt := request.attempt()).doubts:
            return self
        attempt, for_each = settle(attempt, request.language, request.is_of_one_stock)
        answered = self.answered(attempt, for_each or request.for_each)
        # A batch that was chosen just now has questions of its own.
        return answered._after_questions() if for_each else answered
