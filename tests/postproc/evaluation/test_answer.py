from postproc.evaluation.answer import Result, answer
from postproc.evaluation.searching import Tally


def result(method, right, false, seconds, keywords=10):
    return Result(method, keywords, right + false, Tally(1000, right + false, right), seconds)


def test_a_far_cheaper_method_that_is_nearly_as_good_is_recommended():
    rows = [result("tesseract", 850, 0, 3), result("corrected", 990, 1, 4), result("auto", 985, 2, 0.7)]
    assert answer(rows) == (
        "On these pages `corrected` finds most (990 of 1,000, and 1 false) and `auto` is cheapest (0.70 CPU s a page): "
        "use `cjkpost spot` (985 of 1,000, and 2 false)."
    )


def test_a_clearly_better_method_is_worth_its_cost():
    rows = [result("corrected", 990, 1, 4), result("auto", 900, 2, 0.7)]
    assert answer(rows).endswith("use `cjkpost ocr` and search its text.")


def test_false_hits_count_against_the_method_that_finds_most():
    text = answer([result("auto", 980, 0, 1), result("whd", 995, 300, 0.5)])
    assert "`whd` finds most" in text
    assert "use `cjkpost spot` (980" in text


def test_a_method_that_takes_only_some_keywords_does_not_compete():
    assert "hmm" not in answer([result("auto", 980, 0, 1), result("hmm", 1000, 0, 0.1, keywords=2)])


def test_without_a_truth_hits_are_not_called_right():
    text = answer([Result("auto", 1, 3, Tally(), 1), Result("whd", 1, 9, Tally(), 2)])
    assert "`whd` has most hits (9)" in text
    assert "use `cjkpost spot` unless" in text
