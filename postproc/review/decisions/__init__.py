"""The decisions that come back from the review page: reading, merging and applying them, and learning from them."""

from typing import Any

from postproc.review.decisions import files
from postproc.review.decisions.applying import Reviewed, apply_decisions
from postproc.review.decisions.files import holds_decisions
from postproc.review.decisions.learning import learn
from postproc.review.decisions.matching import decisions_by_input
from postproc.review.decisions.records import Decisions

__all__ = [
    "Decisions",
    "Reviewed",
    "apply_decisions",
    "decisions_by_input",
    "holds_decisions",
    "learn",
    "read_decisions",
]


class _OneFile(list[files.ReviewedDocument]):
    """What `correct` calls until it uses `decisions_by_input`."""

    def were_made_on(self, document: Any) -> bool:
        return self[0].decisions.were_made_on(document)

    def apply(self, document: Any) -> Any:
        return apply_decisions(self[0].decisions, document).document


def read_decisions(path: Any) -> Any:
    return _OneFile(files.read_decisions(path))
