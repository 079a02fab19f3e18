"""Reads a PDF back, with libraries that had no part in making it."""

import pypdfium2
import zxingcpp

DPI = 300


def text_of(pdf):
    """Without white space."""
    pages = pypdfium2.PdfDocument(pdf)
    return "".join("".join(page.get_textpage().get_text_range().split()) for page in pages)


def symbols(pdf):
    """Each barcode, with the image of its page."""
    for page in pypdfium2.PdfDocument(pdf):
        image = page.render(scale=DPI / 72, grayscale=True).to_pil()
        for found in zxingcpp.read_barcodes(image, zxingcpp.BarcodeFormat.Code128):
            assert found.symbology_identifier == "]C1"  # GS1-128.
            yield found, image


def barcodes(pdf):
    return [found.bytes.decode() for found, _ in symbols(pdf)]
