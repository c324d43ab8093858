"""Documents as data, and the writers that lay them out as HTML, PDF, DOCX, XLSX and CSV."""
