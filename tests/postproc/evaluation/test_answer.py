from postproc.evaluation.answer import Result, answer
from postproc.evaluation.searching import Tally


def result(method, right, false, seconds, keywords=10, true=1000):
    return Result(method, keywords, right + false, Tally(true, right + false, right), seconds)


def test_a_far_cheaper_method_that_is_nearly_as_good_is_recommended():
    rows = [result("tesseract", 850, 0, 3), result("corrected", 990, 1, 4), result("auto", 985, 2, 0.7)]
    assert answer(rows).text == (
        "On these pages `corrected` finds most (990 of 1,000, and 1 false) and `auto` is cheapest (0.70 CPU s a page): "
        "use `cjkpost spot` (985 of 1,000, and 2 false)."
    )


def test_a_clearly_better_method_is_worth_its_cost():
    rows = [result("corrected", 990, 1, 4), result("auto", 900, 2, 0.7)]
    assert answer(rows).text.endswith("use `cjkpost ocr` and search its text.")


def test_false_hits_count_against_the_method_that_finds_most():
    text = answer([result("auto", 980, 0, 1), result("whd", 995, 300, 0.5)]).text
    assert "`whd` finds most" in text
    assert "use `cjkpost spot` (980" in text


def test_a_method_that_takes_only_some_keywords_does_not_compete():
    assert "hmm" not in answer([result("auto", 980, 0, 1), result("hmm", 1000, 0, 0.1, keywords=2)]).text


def test_without_a_truth_hits_are_not_called_right():
    text = answer([Result("auto", 1, 3, Tally(), 1), Result("whd", 1, 9, Tally(), 2)]).text
    assert "`whd` has most hits (9)" in text
    assert "use `cjkpost spot` unless" in text


def test_a_few_occurrences_are_too_few_to_judge_and_change_the_advice_only_if_plainly():
    def advice(found_by_auto, conditions=1):
        true = 20 * conditions
        rows = [result("auto", found_by_auto, 0, 2, true=true), result("corrected", true, 0, 1, true=true)]
        return answer(rows, conditions)

    assert "too few occurrences to judge (20)" in advice(19).text
    assert [advice(19)[1:], advice(10)[1:], advice(175, 9)[1:]] == [("auto", True), ("corrected", True), ("auto", True)]
    assert not answer([result("auto", 100, 0, 1, true=100)]).too_few
