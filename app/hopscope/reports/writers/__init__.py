"""Writers of HTML, text, PDF and XLSX."""
