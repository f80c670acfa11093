"""The pytesseract drop-in and the OCRmyPDF plugin."""
