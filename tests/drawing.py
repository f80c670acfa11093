"""Draws pages in faces that no model was trained on."""

from PIL import Image, ImageDraw, ImageFont

from training.synthesis.plain import TEST_FACES

EM = 32
BLACK, WHITE = (0, 0, 0), (255, 255, 255)


def sheet(size, ground=WHITE):
    return Image.new("RGB", size, ground)


def write(image, left, top, text, colour=BLACK, lang="chi_sim", em=EM, anchor="ls"):
    """Print the text with its em box's top at `top`, and return where it ends."""
    font = ImageFont.truetype(TEST_FACES[lang].path, em)
    ImageDraw.Draw(image).text((left, top + 0.86 * em), text, colour, font, anchor)
    return left + font.getlength(text)
