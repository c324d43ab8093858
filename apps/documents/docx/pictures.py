"""A figure as a picture for Word."""

import io

from PIL import Image

from apps.common.errors import InputError
from apps.documents.figures import LOST_FIGURE, Drawing

NEARLY_WHITE = 253


def as_png(drawing: Drawing, pixels_wide: int) -> bytes:
    output = io.BytesIO()
    _with_few_colours(_drawn(drawing.svg, pixels_wide)).save(output, "PNG", compress_level=2)
    return output.getvalue()


def _drawn(svg: bytes, pixels_wide: int) -> Image.Image:
    """By libvips, which takes a third of the time that a way through WeasyPrint and a PDF does."""
    import pyvips

    pyvips.cache_set_max(0)  # it would keep the figure and its buffers after the call
    try:
        # A scan under a plan is one attribute of several megabytes, which the usual limits refuse.
        natural_width = pyvips.Image.svgload_buffer(svg, unlimited=True).width
        drawn = pyvips.Image.svgload_buffer(svg, scale=pixels_wide / natural_width, unlimited=True)
        clear = Image.frombytes("RGBA", (drawn.width, drawn.height), drawn.write_to_memory())
    except pyvips.Error:
        raise InputError(LOST_FIGURE) from None
    paper = Image.new("RGB", clear.size, "white")
    paper.paste(clear, mask=clear)
    return paper


def _with_few_colours(image: Image.Image) -> Image.Image:
    """A drawing has few colours, and takes a third of the space with a palette."""
    reduced = image.quantize(method=Image.Quantize.FASTOCTREE)
    # This fast method averages white with its neighbours, and a printer would dot such a background.
    palette = reduced.getpalette() or []
    reduced.putpalette([255 if level >= NEARLY_WHITE else level for level in palette])
    return reduced
