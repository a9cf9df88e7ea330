"""Horof in the place of Tesseract: for programs that run its command, and for OCRmyPDF."""
