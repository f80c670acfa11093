import pytest

from postproc.structure.joining import joined


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        ("220,152,44|1.28", "220,152,441.28"),
        ("-|10,955|,653.23", "-10,955,653.23"),
        ("1,234,567.|89", "1,234,567.89"),
        ("1,234,567.8|9", "1,234,567.89"),
        ("1,200|3,400", "1,200 3,400"),
        ("12.5|30", "12.5 30"),
        ("2024|2025", "2024 2025"),
        ("https://www.exam|ple.org/a", "https://www.example.org/a"),
        ("info@example.|org", "info@example.org"),
        ("www.example.org|is open", "www.example.org is open"),
        ("应收|账款", "应收账款"),
    ],
)
def test_a_wrapped_amount_or_address_is_whole_again_and_two_numbers_stay_two(lines, text):
    assert joined(lines.split("|"), "chi_sim") == text


def test_an_amount_that_wraps_twice_is_one_number():
    assert joined(["7,215,9", "04,318.", "52"], "chi_sim") == "7,215,904,318.52"
