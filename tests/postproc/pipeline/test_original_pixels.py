from dataclasses import replace

from postproc.pipeline.original_pixels import in_original_pixels
from spotter.boxes import Box
from spotter.images.sizes import Geometry
from tests.laid_out import HEIGHT, WIDTH, document, table_page


def test_tables_figures_and_baselines_follow_the_page_to_its_own_size():
    read = table_page([["项目", "金额"], ["现金", "12"]])
    lines = tuple(replace(line, baseline=((10, 20), (30, 20))) for line in read.lines)
    read = replace(read, lines=lines, figures=(Box(1, 2, 3, 4),))
    original = in_original_pixels(read, Geometry(2 * WIDTH, 3 * HEIGHT, 200))
    assert document(original).blocks[0].table.texts == [["项目", "金额"], ["现金", "12"]]
    assert original.tables[0].box.right == 2 * read.tables[0].box.right
    assert original.figures == (Box(2, 6, 6, 12),)
    assert original.lines[0].baseline == ((20, 60), (60, 60))
    assert original.lines[0].type_size == round(3 * read.lines[0].type_size, 1)
