from dictionaries.user.terms import Entry, UserDictionary
from postproc.document import Line, plain_characters
from postproc.text.replacements import apply_replacements, wrong_stretches


def test_the_longest_wrong_form_counts_and_a_longer_term_shields_it():
    dictionary = UserDictionary((Entry("週末来客"),), {"末来": "未来", "末来図": "予想図"})
    assert wrong_stretches("末来図と週末来客と末来", dictionary) == [(0, 3, "予想図"), (9, 11, "未来")]


def test_only_the_characters_that_differ_are_changed():
    line = apply_replacements(Line(plain_characters("近い末来の話")), UserDictionary((), {"い末来": "い未来"}))
    assert [(change.start, change.old, change.new) for change in line.corrections] == [(2, "末", "未")]
