"""The decisions that come back from the review page: reading, merging and applying them, and learning from them."""

from postproc.review.decisions.applying import Reviewed, apply_decisions
from postproc.review.decisions.files import holds_decisions, read_decisions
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
