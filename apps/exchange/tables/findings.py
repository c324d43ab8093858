"""What a reader has to say about a file, and what its user says back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pydantic import Field

from apps.common.errors import InputError, Problem
from apps.common.validation import Record
from apps.documents.reading import limits

SKIP = "skip"  # the answer that leaves the thing out


class Choices(Record):
    """A user's corrections. Whatever is left out is found by the reader."""

    sheet: str | None = None
    first_row: int | None = Field(None, ge=1, le=limits.ROWS)  # of the data, as Excel numbers it
    columns: dict[str, str] = {}  # by `Column.key`: a key of columns.FIELDS, or "" to leave it out
    answers: dict[str, str] = {}  # by a question's key, or by its kind for all of that kind


@dataclass
class Question:
    key: str  # "kind:subject"
    place: str
    text: str
    options: dict[str, str]  # an answer: its label
    typed: str = ""  # what may be typed in place of an option
    answer: str | None = None

    @property
    def kind(self) -> str:
        return self.key.partition(":")[0]


@dataclass
class Findings:
    answers: Mapping[str, str] = field(default_factory=dict)
    faults: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)  # they do not stop an import
    questions: dict[str, Question] = field(default_factory=dict)

    def fault(self, place: str, cause: str) -> None:
        self.faults.append(Problem(place, cause))

    def note(self, place: str, text: str) -> None:
        self.notes.append(Problem(place, text))

    def ask(self, key: str, place: str, text: str, options: dict[str, str], typed: str = "") -> str | None:
        """The answer, if there is one. A question is asked once, at the first place that raises it."""
        if key not in self.questions:
            question = self.questions[key] = Question(key, place, text, options, typed)
            own, common = self.answers.get(key, "").strip(), self.answers.get(question.kind)
            if own in options or (own and typed):
                question.answer = own
            elif common in options:
                question.answer = common
        return self.questions[key].answer

    def refuse(self, key: str, cause: str) -> None:
        """Opens a question again, because the typed answer will not do."""
        question = self.questions[key]
        question.answer, question.text = None, f"{question.text} Ответ не принят: {cause}."

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]

    @property
    def clear(self) -> bool:
        return not self.faults and not self.open_questions

    def require_clear(self) -> None:
        """Raises InputError with every fault and every open question."""
        if not self.clear:
            raise InputError([*self.faults, *map(_as_problem, self.open_questions)])


def _as_problem(question: Question) -> Problem:
    answers = [f"{answer} — {label}" for answer, label in question.options.items()]
    listed = "; ".join(filter(None, [*answers, question.typed]))
    return Problem(question.place, f"{question.text} Ответы на вопрос «{question.key}»: {listed}")
