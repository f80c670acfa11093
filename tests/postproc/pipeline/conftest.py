import pytest

import postproc


@pytest.fixture(params=[False, True], ids=["default", "fast"])
def read(request):
    """Return what gives the lines of a page, all of which must be read, in each mode."""

    def lines(image, lang="chi_sim"):
        (result,) = postproc.ocr(image, lang, fast=request.param).pages
        assert not result.unread
        return [line.text for line in result.lines]

    return lines
