"""Names in any script, for PDF files and pictures. In HTML and SVG the browser sets the letters."""
