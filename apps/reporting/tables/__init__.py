"""What pages, workbooks and the PDF print, as document tables."""
